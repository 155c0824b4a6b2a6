import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { fixturePath } from "./fixtures.mjs";
import { pageTest } from "./playground.mjs";

const LINK = readFileSync(fixturePath("link-v3.txt"), "utf8").trim();

const choice = (app) => app.page.getByLabel("Source dialect", { exact: true });

async function choose(app, label) {
  await app.editor("Mapping");
  await choice(app).selectOption({ label });
  await app.settled();
}

/** The source of the fixtures divides 7 by 2. */
async function assertHalf(app, dialect, half) {
  assert.deepEqual(await app.region("Answers").locator("tbody .literal").allTextContents(), [half]);
  await app.editor("Mapping");
  assert.equal(await choice(app).inputValue(), dialect);
}

async function sharedFragment(app) {
  await app.press("Share");
  await app.page.getByText("Link copied").waitFor();
  return new URL(await app.clipboard()).hash;
}

pageTest("a link of version 3 opens with its source dialect, and one without that is of version 2", async (app) => {
  await app.open(LINK);
  await assertHalf(app, "mysql", "3.5");
  await choose(app, "What the dump shows");
  await assertHalf(app, "shown", "3");
  assert.match(await sharedFragment(app), /^#v2=/);
});

pageTest("a zip of version 2 opens with its source dialect", async (app) => {
  await app.open();
  await app.import([fixturePath("workspace-v2.zip")]);
  await assertHalf(app, "mysql", "3.5");
});

pageTest("the source dialect outlasts a reload, a link and a zip", async (app) => {
  await app.open(LINK);
  await choose(app, "SQLite");
  await assertHalf(app, "sqlite", "3");
  await app.reload();
  await assertHalf(app, "sqlite", "3");

  const { name, buffer } = await app.download("Files", "Export as zip");
  const fragment = await sharedFragment(app);
  assert.match(fragment, /^#v3=/);
  await choose(app, "H2");
  await app.saved();
  await app.page.goto("about:blank");
  await app.open(fragment);
  await assertHalf(app, "sqlite", "3");
  await choose(app, "H2");
  await app.import({ [name]: buffer });
  await assertHalf(app, "sqlite", "3");
});
