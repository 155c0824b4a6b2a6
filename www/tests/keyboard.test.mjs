import assert from "node:assert/strict";
import { PREFIX, pageTest } from "./playground.mjs";

const focused = (app) =>
  app.page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent);

async function keys(app, ...names) {
  for (const name of names) {
    await app.page.keyboard.press(name);
    await app.settled();
  }
}

async function tabTo(app, name, key = "Tab") {
  for (let stops = 0; stops < 60; stops++) {
    await app.page.keyboard.press(key);
    if ((await focused(app)).startsWith(name)) return;
  }
  assert.fail(`${key} does not reach ${name}`);
}

pageTest("the keyboard alone edits, traces, asks why, downloads and walks the steps", async (app) => {
  await app.open();
  await tabTo(app, "Query editor");
  await keys(app, "ControlOrMeta+a");
  await app.page.keyboard.insertText(`${PREFIX}SELECT ?d {\n?d a :Department\n}`);
  await app.region("Answers").getByText("5 rows").waitFor();
  await keys(app, "ArrowUp");
  assert.match(await app.lit("SQL"), /departments/);

  await tabTo(app, "Download");
  await keys(app, "Enter");
  await tabTo(app, "TSV");
  const [download] = await Promise.all([app.page.waitForEvent("download"), keys(app, "Enter")]);
  assert.equal(download.suggestedFilename(), "answers.tsv");
  assert.match(await focused(app), /^Download/);

  await tabTo(app, "Why row 1");
  await keys(app, "ArrowDown", "Enter");
  assert.match(await app.region("Why").innerText(), /department:2/);
  await keys(app, "Escape");
  assert.equal(await focused(app), "Why row 2");

  await tabTo(app, "unfold");
  await keys(app, "ArrowRight");
  assert.ok(await app.page.getByRole("tabpanel", { name: "optimize" }).isVisible());
  await keys(app, "Home");
  assert.ok(await app.page.getByRole("tabpanel", { name: "catalog" }).isVisible());
  await tabTo(app, "Mapping editor");
  await tabTo(app, "Share", "Shift+Tab");
});

pageTest("the keyboard alone switches a rule, explores the hierarchy and takes the tour", async (app) => {
  await app.open();
  await tabTo(app, "Rules");
  await keys(app, "Enter");
  await tabTo(app, "Close");
  await keys(app, "Tab", "Space", "Escape");
  assert.match(await focused(app), /^Rules ?1 off/);

  await tabTo(app, "Pipeline", "Shift+Tab");
  await keys(app, "ArrowRight");
  await tabTo(app, "classes");
  await keys(app, "End");
  assert.match(await app.page.getByRole("group", { name: "Details" }).innerText(), /^:Undergraduate/);

  await tabTo(app, "Tour", "Shift+Tab");
  await keys(app, "Enter", "Enter");
  assert.match(await app.region("Tour").innerText(), /2 of/);
  await keys(app, "Escape");
  assert.equal(await focused(app), "Tour");
});
