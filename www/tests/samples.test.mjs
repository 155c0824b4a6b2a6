import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { pageTest, sampleFile } from "./playground.mjs";

const list = (folder) => readdirSync(new URL(`../samples/${folder}`, import.meta.url)).sort();

/** Having no answer is the lesson of this one. */
const EMPTY = "inconsistent/queries/02-anonymous-violation.rq";

for (const sample of list("")) {
  pageTest(`every query of ${sample} runs`, async (app) => {
    await app.open();
    await app.chooseSample(sample);
    for (const [index, name] of list(`${sample}/queries`).entries()) {
      const path = `${sample}/queries/${name}`;
      await app.chooseQuery(index);
      assert.equal(await app.read("Query"), sampleFile(path));
      assert.deepEqual(await app.diagnostics(), [], path);
      assert.equal(await app.isStale("Answers"), false, path);
      assert.match(await app.sql(), /SELECT/, path);
      assert.equal((await app.rows()).length === 0, path === EMPTY, path);
    }
    await app.press("Check consistency");
    const verdict = await app.region("Consistency").getByRole("status").textContent();
    assert.match(verdict, sample === "inconsistent" ? /^Inconsistent/ : /^Consistent/);
  });
}

pageTest("a sample brings its own reasoning mode", async (app) => {
  await app.open();
  await app.chooseSample("tree-witnesses");
  assert.deepEqual((await app.rows()).flat().sort(), ["person:1", "person:3", "person:4", "person:5", "person:6"]);
  await app.switchTo("OWL 2 QL");
  assert.deepEqual([...new Set((await app.rows()).flat())].sort(), ["person:1", "person:3", "person:5"]);
});

pageTest("the consistency check names the culprits, and follows the edits", async (app) => {
  await app.open();
  await app.chooseSample("inconsistent");
  await app.press("Check consistency");
  const report = app.region("Consistency");
  for (const name of [/animal:2 is in both :Carnivore and :Herbivore\./, /animal:6 implies/, /:Omnivore/])
    assert.match(await report.innerText(), name);

  const database = sampleFile("inconsistent/database.sql");
  await app.write("Database", database.replace("'lion', 'plants'", "'lion', 'meat'").replace("'mule'", "'goat'"));
  assert.match(await report.getByRole("status").textContent(), /^Consistent/);
});
