import assert from "node:assert/strict";
import { PREFIX, pageTest, sampleFile } from "./playground.mjs";

pageTest("an answer shows its rows, mappings and axioms, wherever sorting has put it", async (app) => {
  await app.open();
  await app.press("?name");
  const [[person, name]] = await app.rows();
  await app.press("Why row 1");
  const why = app.region("Why");
  for (const text of [person, name, "⊑ :Academic", "staff", "mapping.obda:"]) {
    assert.ok((await why.innerText()).includes(text), text);
  }
  await why
    .getByRole("button", { name: /^ontology\.ttl:/ })
    .first()
    .click();
  await app.page.locator('[aria-label="Ontology editor"]:focus').waitFor();

  await app.chooseQuery(1);
  assert.equal(await why.count(), 0);
});

pageTest("an empty result names its cause, and the smallest set of patterns that is empty", async (app) => {
  await app.open();
  await app.write("Database", sampleFile("university/database.sql").replace(/INSERT INTO loans[^;]*;/g, ""));
  const finding = app.region("Answers").locator(".finding");
  for (const [cause, where, culprits, text] of [
    ["unmapped", "?x a :Lecturr ; :name ?n", [":Lecturr"], /:Lecturer/],
    [
      "templates",
      "?x :teaches ?c ; :startYear ?y . ?c :title ?t",
      [":teaches", ":startYear"],
      /staff[^]*student|student[^]*staff/,
    ],
    ["iri-and-literal", "?x :email ?y . ?y :title ?t", [":email", ":title"], /literal/],
    ["datatype", '?c :credits "6" ; :title ?t', [":credits"], /integer/],
    ["language", '?c :title "Databases"@en', [":title"], /en/],
    ["filter", "?c :credits ?n FILTER (?n > 1000)", [], /1000/],
    ["empty-table", "?s :borrowed ?b ; :name ?n", [":borrowed"], /loans/],
  ]) {
    await app.write("Query", `${PREFIX}SELECT * { ${where} }`);
    assert.equal(await finding.getAttribute("data-cause"), cause);
    assert.match(await finding.innerText(), text);
    if (culprits.length === 0) continue;
    const patterns = await finding.locator(".sources").first().locator("code").allTextContents();
    assert.deepEqual(
      patterns.map((pattern) => culprits.find((name) => pattern.includes(name))),
      culprits,
    );
  }
  await finding.getByRole("button", { name: /^query\.rq:/ }).click();
  await app.page.locator('[aria-label="Query editor"]:focus').waitFor();

  await app.write("Query", `${PREFIX}ASK { ?x a :Lecturr }`);
  assert.match(await app.region("Answers").innerText(), /false[^]*:Lecturer/);
});
