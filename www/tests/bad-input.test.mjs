import assert from "node:assert/strict";
import { PREFIX, pageTest, sampleFile } from "./playground.mjs";

const MISTAKES = [
  // The emoji is two UTF-16 units and four bytes, so an underline that counts in anything else is out of place.
  { editor: "Query", text: `${PREFIX}# 🦉\nSELECT ?x { ?x a nope:Thing }`, place: "query.rq:3:", culprit: "nope" },
  { editor: "Ontology", text: `${PREFIX}\n:A a nope:Class .`, place: "ontology.ttl:3:", culprit: "nope" },
  { editor: "Facts", text: `${PREFIX}:a :b nope:c .`, place: "facts.ttl:2:", culprit: "nope" },
  { editor: "Database", text: "\nINSERT INTO nowhere VALUES (1);", place: "database.sql:2:", culprit: "nowhere" },
  {
    editor: "Mapping",
    text: sampleFile("university/mapping.obda").replace("SELECT id, name,", "SELECT id, nmae,"),
    place: "mapping.obda:11:",
    culprit: "nmae",
  },
];

for (const { editor, text, place, culprit } of MISTAKES) {
  pageTest(`a mistake in ${editor} is named and underlined, and the last good result stays`, async (app) => {
    await app.open();
    const good = { sql: await app.sql(), rows: await app.rows() };

    await app.write(editor, text);
    const [message] = await app.diagnostics();
    assert.match(message, /^error/);
    assert.ok(message.includes(place) && message.includes(culprit), message);
    assert.match((await app.page.locator(".cm-lintRange-error").allTextContents()).join(""), new RegExp(culprit));
    assert.equal(await app.read(editor), text);
    assert.deepEqual({ sql: await app.sql(), rows: await app.rows() }, good);
    for (const region of ["Steps", "SQL", "Answers"]) assert.ok(await app.isStale(region), region);

    await app.press("Reset");
    assert.deepEqual(await app.diagnostics(), []);
    assert.equal(await app.page.locator(".cm-lintRange-error").count(), 0);
    assert.equal(await app.isStale("Answers"), false);
  });
}

pageTest("a broken sample does not show the answers of another", async (app) => {
  await app.open();
  await app.write("Ontology", "broken");
  await app.chooseSample("movies");
  assert.equal((await app.rows()).length, 10);
  await app.chooseSample("university");
  assert.match(await app.region("Answers").innerText(), /Nothing to show/);
});

pageTest("a blank query and a very deep one are refused, and the engine goes on", async (app) => {
  await app.open();
  for (const query of ["", `SELECT * ${"{".repeat(2000)}${"}".repeat(2000)}`]) {
    await app.write("Query", query);
    assert.match((await app.diagnostics())[0], /^error/);
  }
  await app.write("Query", `${PREFIX}SELECT ?d { ?d a :Department }`);
  assert.equal((await app.rows()).length, 5);
});

pageTest("several notes are folded, and each leads to its place", async (app) => {
  await app.open();
  await app.chooseSample("inconsistent");
  const note = app.region("Inputs").locator(".diagnostic", { hasText: "the class :Omnivore" });
  assert.equal(await note.isVisible(), false);
  await app
    .region("Inputs")
    .getByText(/^\d+ notes$/)
    .click();
  await note.getByRole("button", { name: /^Go to line/ }).click();
  await app.page.locator('[aria-label="Ontology editor"]:focus').waitFor();
  assert.equal(await app.page.evaluate(() => getSelection().toString()), "Omnivore");
});
