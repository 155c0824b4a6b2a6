// Drives the built site as a person does, and holds every test to a clean console and to one origin.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { after, before, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { PATIENCE_MS, launchChromium, settled } from "../scripts/browser.mjs";
import { serveSite } from "../scripts/server.mjs";

export const PREFIX = "PREFIX : <http://example.org/uni#>\n";

export function sampleFile(path) {
  return readFileSync(new URL(`../samples/${path}`, import.meta.url), "utf8");
}

/** For work of the browser's own, which the page shows no sign of. Repeats the assertions until they hold. */
export async function eventually(check) {
  const deadline = performance.now() + PATIENCE_MS;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (!(error instanceof assert.AssertionError) || performance.now() > deadline) throw error;
    }
    await sleep(50);
  }
}

let site;
let browser;

before(async () => {
  site = await serveSite({ base: "/some/sub-path/" });
  browser = await launchChromium();
});

after(async () => {
  site?.close();
  await browser?.close();
});

class Playground {
  constructor(page, url) {
    this.page = page;
    this.url = url;
  }

  async anotherTab() {
    const other = new Playground(await this.page.context().newPage(), this.url);
    await other.open();
    return other;
  }

  settled() {
    return settled(this.page);
  }

  saved() {
    return this.page.locator('[data-state="saved"]').waitFor({ state: "attached" });
  }

  async reload() {
    await this.saved();
    await this.page.reload();
    await settled(this.page);
  }

  async open(fragment = "") {
    await this.page.goto(this.url + fragment);
    await settled(this.page);
  }

  region(name) {
    return this.page.getByRole("region", { name, exact: true });
  }

  async press(name) {
    await this.page.getByRole("button", { name, exact: true }).click();
    await settled(this.page);
  }

  async tab(name, within = this.page) {
    await within.getByRole("tab", { name: new RegExp(`^${name}`) }).click();
    await settled(this.page);
  }

  async choose(name) {
    await this.page.getByRole("listbox").getByTitle(name, { exact: true }).click();
    await settled(this.page);
  }

  /** The titles in the list of samples and workspaces, less the samples. */
  ownWorkspaces() {
    return this.page.locator("#sample optgroup option").allTextContents();
  }

  /** Gives the name and the bytes of the file that a button saves. */
  async download(...buttons) {
    const started = this.page.waitForEvent("download");
    for (const name of buttons) await this.press(name);
    const file = await started;
    return { name: file.suggestedFilename(), buffer: await readFile(await file.path()) };
  }

  /** Takes paths, or the files' contents by their names. */
  async import(files) {
    await this.press("Files");
    const chooser = this.page.waitForEvent("filechooser");
    await this.press("Import");
    const payload = ([name, content]) => ({ name, mimeType: "application/octet-stream", buffer: Buffer.from(content) });
    await (await chooser).setFiles(Array.isArray(files) ? files : Object.entries(files).map(payload));
    const notice = await this.page.locator(".notice:not(.progress) p").textContent();
    await settled(this.page);
    await this.press("Dismiss");
    return notice;
  }

  async switchTo(name) {
    await this.page.getByRole("radio", { name, exact: true }).check();
    await settled(this.page);
  }

  async chooseDialect(label) {
    await this.page.getByLabel("Dialect", { exact: true }).selectOption({ label });
    await settled(this.page);
  }

  dialect() {
    return this.page.getByLabel("Dialect", { exact: true }).locator("option:checked").textContent();
  }

  async chooseSample(name) {
    await this.page.getByLabel("Sample", { exact: true }).selectOption(name);
    await settled(this.page);
  }

  async chooseQuery(index) {
    await this.page.getByLabel("Example", { exact: true }).selectOption({ index });
    await settled(this.page);
  }

  /** Brings an editor into view. */
  async editor(name) {
    if (name !== "Query" && name !== "SQL console") await this.region("Inputs").getByRole("tab", { name }).click();
    return this.page.getByRole("textbox", { name: `${name} editor` });
  }

  /** Replaces an editor's text, and does not wait for the engine. */
  async enter(name, text) {
    await (await this.editor(name)).focus();
    await this.page.keyboard.press("ControlOrMeta+a");
    await (text ? this.page.keyboard.insertText(text) : this.page.keyboard.press("Delete"));
    // The editor reads what was typed from the document, a frame later at most.
    await this.page.evaluate(() => new Promise(requestAnimationFrame));
  }

  async write(name, text) {
    await this.enter(name, text);
    await settled(this.page);
  }

  /** An editor draws only the lines in view, so its whole text comes by way of the clipboard. */
  async read(name) {
    await (await this.editor(name)).focus();
    await this.page.keyboard.press("ControlOrMeta+a");
    await this.page.keyboard.press("ControlOrMeta+c");
    return this.clipboard();
  }

  clipboard() {
    return this.page.evaluate(() => navigator.clipboard.readText());
  }

  sql() {
    return this.region("SQL").locator("pre").first().textContent();
  }

  /** The rows that are drawn, which in a long table are those near the view. */
  rows(region = "Answers") {
    return this.region(region)
      .locator("tbody tr")
      .evaluateAll((rows) =>
        rows.map((row) => [...row.querySelectorAll("td:not(.why)")].map((cell) => cell.textContent)),
      );
  }

  /** Chooses a step, and gives the panel that shows it. */
  async step(id) {
    await this.tab(id, this.page.getByRole("tablist", { name: "Step" }));
    return this.page.getByRole("tabpanel", { name: id, exact: true });
  }

  /** The text that is lit in a region. */
  async lit(region) {
    return (await this.region(region).locator(".lit").allTextContents()).join(" ");
  }

  /** The titles of a picture's boxes, once it is laid out. */
  async boxes(picture, selector = ".box") {
    await settled(this.page);
    return (await this.page.getByRole("img", { name: picture }).locator(`${selector} .title`).allTextContents()).sort();
  }

  /** The errors and the warnings. */
  diagnostics() {
    return this.page.locator(".diagnostic:not(.note) pre").allTextContents();
  }

  async isStale(name) {
    return this.region(name).getByText("Stale", { exact: true }).isVisible();
  }
}

/**
 * A test with a fresh tab and empty storage. `keepsOffline` lets the service worker install, which copies the whole
 * site. The other options go to the browser context.
 */
export function pageTest(name, body, { keepsOffline = false, ...options } = {}) {
  test(name, async () => {
    const context = await browser.newContext({
      viewport: { width: 1440, height: 900 },
      permissions: ["clipboard-read", "clipboard-write"],
      ...options,
    });
    context.setDefaultTimeout(PATIENCE_MS);
    if (!keepsOffline) await context.addInitScript(() => delete Navigator.prototype.serviceWorker);
    const app = new Playground(await context.newPage(), site.url);
    const faults = [];
    const isOwn = (url) => url.startsWith(app.url) || url.startsWith(`blob:${new URL(app.url).origin}`);
    context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    context.on("weberror", (error) => faults.push(String(error.error())));
    context.on("request", (request) => isOwn(request.url()) || faults.push(`requested ${request.url()}`));
    context.on("dialog", (dialog) => {
      if (dialog.type() !== "beforeunload") faults.push(`a dialog opened: ${dialog.message()}`);
      return dialog.accept();
    });
    try {
      await body(app);
      assert.deepEqual(faults, []);
    } finally {
      await context.close();
    }
  });
}
