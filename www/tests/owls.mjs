import assert from "node:assert/strict";

/** The fixtures of the link (version 2), the zip and the autosave hold one workspace, with every part in use. */
export async function assertOwls(app) {
  assert.deepEqual((await app.rows()).flat().sort(), ["Hedwig", "Zoë 🦉"]);
  assert.deepEqual(await app.page.getByLabel("Example", { exact: true }).locator("option").allTextContents(), [
    "1. Any owl?",
    "2. Birds",
  ]);
  for (const name of ["Certain answers", "SQLite"])
    assert.ok(await app.page.getByRole("radio", { name }).isChecked(), name);
  assert.ok(await app.page.getByRole("button", { name: "Rules 1 off" }).isVisible());
  await app.tab("Tables");
  await app.tab("SQL console");
  assert.equal(await app.read("SQL console"), "SELECT name FROM owls");
  await app.tab("Pipeline");
}
