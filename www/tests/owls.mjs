import assert from "node:assert/strict";

/** The fixtures of the link (version 2), the zip and the autosave hold one workspace, with every part in use. */
export async function assertOwls(app) {
  assert.deepEqual((await app.rows()).flat().sort(), ["Hedwig", "Zoë 🦉"]);
  assert.deepEqual(await app.page.getByLabel("Example", { exact: true }).locator("option").allTextContents(), [
    "1. Any owl?",
    "2. Birds",
  ]);
  assert.ok(await app.page.getByRole("radio", { name: "Certain answers" }).isChecked());
  assert.equal(await app.dialect(), "SQLite");
  assert.ok(await app.page.getByRole("button", { name: "Rules 1 off" }).isVisible());
  await app.tab("Tables");
  await app.tab("SQL console");
  assert.equal(await app.read("SQL console"), "SELECT name FROM owls");
  await app.tab("Pipeline");
}

/** The fixtures named `more` hold one workspace, in which each input has two files and each file gives an answer. */
export async function assertMoreBirds(app) {
  assert.deepEqual((await app.rows()).flat().sort(), ["Hedwig", "Jenny", "Kinglet", "Zoë 🦉"]);
  for (const [input, files] of Object.entries({
    Database: ["database.sql", "owls.csv", "wrens.csv"],
    Ontology: ["ontology.ttl", "b-wrens.ttl"],
    Mapping: ["mapping.obda", "b-wrens.obda"],
    Facts: ["facts.ttl", "b-guests.ttl"],
  })) {
    await app.editor(input);
    assert.deepEqual(await app.page.getByLabel("File", { exact: true }).locator("option").allTextContents(), files);
  }
}
