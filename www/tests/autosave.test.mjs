import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { fixturePath } from "./fixtures.mjs";
import { assertMoreBirds, assertOwls } from "./owls.mjs";
import { PREFIX, pageTest } from "./playground.mjs";

/** Browsers hold records like these: never regenerate them. */
const [VERSION_1, WITH_MORE] = ["v1", "v1-more"].map((name) =>
  JSON.parse(readFileSync(fixturePath(`autosave-${name}.json`), "utf8")),
);

/** Puts records into the page's storage, and gives all that it then holds. */
function storage(app, records = {}) {
  return app.page.evaluate(async (records) => {
    const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const database = await done(indexedDB.open("obda-playground"));
    const store = database.transaction("workspaces", "readwrite").objectStore("workspaces");
    for (const [key, record] of Object.entries(records)) store.put(record, key);
    const values = await done(store.getAll());
    await new Promise((resolve) => (store.transaction.oncomplete = resolve));
    return values;
  }, records);
}

pageTest("edits, settings and the place in the samples outlast a reload", async (app) => {
  await app.open();
  await app.write("Facts", `${PREFIX}:guest a :Professor ; :name "A Guest" .`);
  await app.chooseSample("movies");
  await app.chooseQuery(2);
  await app.write("Query", "ASK { broken");
  await app.switchTo("Views");
  await app.page.getByText("Saved in this browser").waitFor();

  await app.reload();
  assert.equal(await app.read("Query"), "ASK { broken");
  assert.ok(await app.page.getByRole("radio", { name: "Views" }).isChecked());
  await app.chooseSample("University (edited)");
  assert.equal((await app.rows()).length, 19);
});

pageTest("an autosave of version 1 opens whole", async (app) => {
  await app.open();
  await app.saved();
  await storage(app, VERSION_1);
  await app.reload();
  await assertOwls(app);
  assert.deepEqual(await app.ownWorkspaces(), ["Owls", "A sample that is gone"]);
  await app.chooseSample("University (edited)");
  assert.match(await app.read("Query"), /^# Any owl\?/);
});

pageTest("an autosave of version 1 opens with the further files of each input", async (app) => {
  await app.open();
  await app.saved();
  await storage(app, WITH_MORE);
  await app.reload();
  await assertMoreBirds(app);
});

pageTest("an autosave of version 2 opens with its source dialect", async (app) => {
  await app.open();
  await app.saved();
  await storage(app, JSON.parse(readFileSync(fixturePath("autosave-v2.json"), "utf8")));
  await app.reload();
  assert.deepEqual(await app.rows(), [["3.5 xsd:decimal"]]);
});

pageTest("a record of a newer version is reported and never written over", async (app) => {
  await app.open();
  await storage(app, { "draft/university": { version: 3, work: "precious" } });
  await app.reload();
  assert.match(await app.page.getByRole("alert").innerText(), /newer version/);
  await app.switchTo("None");
  await app.write("Query", "# mine");
  await app.reload();
  assert.equal(await app.read("Query"), "# mine");
  assert.equal((await storage(app)).filter(({ work }) => work === "precious").length, 1);
});

pageTest("two tabs that edit one sample both keep their text", async (app) => {
  await app.open();
  const other = await app.anotherTab();
  await app.write("Query", "# first");
  await app.saved();
  // As when two windows stand side by side, this tab is not told that the other has had the focus.
  await other.switchTo("None");
  await other.write("Query", "# second");
  await other.page.getByText("Another tab changed").waitFor();

  await other.reload();
  assert.equal(await other.read("Query"), "# second");
  await other.chooseSample("University (other tab)");
  assert.equal(await other.read("Query"), "# first");
});

pageTest("a tab that gets the focus takes up the edits of another", async (app) => {
  await app.open();
  const other = await app.anotherTab();
  await other.write("Query", "# from the other tab");
  await other.saved();
  await app.page.evaluate(() => dispatchEvent(new Event("focus")));
  await (await app.editor("Query")).getByText("from the other tab").waitFor();
  assert.deepEqual(await app.ownWorkspaces(), []);
});

pageTest("deleting a workspace can be undone, and otherwise lasts", async (app) => {
  const remove = async () => {
    await app.press("Files");
    await app.press("Delete workspace");
    await app.saved();
  };
  await app.open();
  await app.press("Files");
  await app.press("New workspace");
  await app.write("Query", "# mine");
  await remove();
  await app.press("Undo");
  await app.reload();
  assert.equal(await app.read("Query"), "# mine");
  await remove();
  await app.reload();
  assert.deepEqual(await app.ownWorkspaces(), []);
});

pageTest("a browser that keeps nothing says so, and the page still works", async (app) => {
  await app.page.addInitScript(() => {
    IDBFactory.prototype.open = () => {
      throw new DOMException("access is denied", "SecurityError");
    };
  });
  await app.open();
  assert.match(await app.page.getByRole("alert").innerText(), /does not keep your work.*access is denied/);
  await app.write("Query", `${PREFIX}SELECT ?d { ?d a :Department }`);
  assert.equal((await app.rows()).length, 5);
  assert.ok(await app.page.getByText("Not saved").isVisible());
});
