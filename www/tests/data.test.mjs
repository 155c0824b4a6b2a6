import assert from "node:assert/strict";
import { pageTest, sampleFile } from "./playground.mjs";

pageTest("the tables can be browsed", async (app) => {
  await app.open();
  await app.tab("Tables");
  await app.choose("departments");
  assert.deepEqual((await app.rows("Tables")).at(-1), ["5", "LING", "Linguistics", "NULL"]);

  const values = Array.from({ length: 250 }, (_, index) => `(${index})`);
  const table = `CREATE TABLE "Odd name" (n INT); INSERT INTO "Odd name" VALUES ${values};`;
  await app.write("Database", sampleFile("university/database.sql") + table);
  await app.choose('"Odd name"');
  await app.press("Next page");
  assert.deepEqual((await app.rows("Tables"))[0], ["100"]);
  await app.press("Last page");
  assert.equal(await app.region("Tables").getByRole("status").textContent(), "Rows 201 to 250 of 250");
});

pageTest("the console runs SQL as it is typed, names a mistake, and changes nothing", async (app) => {
  const count = "SELECT job, COUNT(*) AS n FROM staff GROUP BY job ORDER BY job";
  await app.open();
  await app.tab("Tables");
  await app.tab("SQL console");
  await app.write("SQL console", count);
  const counts = await app.rows("Tables");
  assert.deepEqual(counts.at(-1), ["technician", "6"]);

  await app.write("SQL console", "SELECT nmae FROM staff");
  assert.match(await app.region("Tables").getByRole("alert").innerText(), /nmae/);
  assert.equal(await app.page.locator(".cm-lintRange-error").textContent(), "nmae");
  assert.deepEqual(await app.rows("Tables"), counts);
  assert.ok(await app.isStale("Tables"));

  await app.write("SQL console", "DELETE FROM staff");
  assert.match(await app.region("Tables").getByRole("alert").innerText(), /SELECT/);
  await app.write("SQL console", count);
  assert.deepEqual(await app.rows("Tables"), counts);
});

pageTest("each mapping shows its triples, and they follow the edits", async (app) => {
  await app.open();
  await app.tab("Triples");
  await app.choose("technicians");
  const kinds = async () => (await app.rows("Triples")).map(([, predicate, object]) => `${predicate} ${object}`);
  assert.deepEqual(await kinds(), Array(6).fill("rdf:type :Technician"));
  await app.write("Mapping", sampleFile("university/mapping.obda").replace("a :Technician", "a :Helper"));
  assert.deepEqual(await kinds(), Array(6).fill("rdf:type :Helper"));

  await app.write("Mapping", "broken");
  assert.ok(await app.isStale("Triples"));
  await app.choose("advisors");
  assert.match((await kinds())[0], /^:advisor staff:/);
});
