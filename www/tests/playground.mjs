// Drives the built site as a person does, and holds every test to a clean console and to one origin.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { launchChromium, settled } from "../scripts/browser.mjs";
import { serveSite } from "../scripts/server.mjs";

export const PREFIX = "PREFIX : <http://example.org/uni#>\n";

export function sampleFile(path) {
  return readFileSync(new URL(`../samples/${path}`, import.meta.url), "utf8");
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
  constructor(page) {
    this.page = page;
  }

  async open(fragment = "") {
    await this.page.goto(site.url + fragment);
    await settled(this.page);
  }

  region(name) {
    return this.page.getByRole("region", { name, exact: true });
  }

  async press(name) {
    await this.page.getByRole("button", { name, exact: true }).click();
    await settled(this.page);
  }

  async switchTo(name) {
    await this.page.getByRole("radio", { name, exact: true }).check();
    await settled(this.page);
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
    if (name !== "Query") await this.region("Inputs").getByRole("tab", { name }).click();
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

  rows() {
    return this.region("Answers")
      .locator("tbody tr")
      .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));
  }

  /** Chooses a step, and gives the panel that shows it. */
  async step(id) {
    await this.page
      .getByRole("tablist", { name: "Step" })
      .getByRole("tab", { name: new RegExp(`^${id}`) })
      .click();
    return this.page.getByRole("tabpanel", { name: id, exact: true });
  }

  diagnostics() {
    return this.page.locator(".diagnostic pre").allTextContents();
  }

  async isStale(name) {
    return this.region(name).getByText("Stale", { exact: true }).isVisible();
  }
}

/** A test with a fresh tab. `options` go to the browser context. */
export function pageTest(name, body, options = {}) {
  test(name, async () => {
    const context = await browser.newContext({
      viewport: { width: 1440, height: 900 },
      permissions: ["clipboard-read", "clipboard-write"],
      ...options,
    });
    const faults = [];
    context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    context.on("weberror", (error) => faults.push(String(error.error())));
    context.on("request", (request) => request.url().startsWith(site.url) || faults.push(`requested ${request.url()}`));
    try {
      await body(new Playground(await context.newPage()));
      assert.deepEqual(faults, []);
    } finally {
      await context.close();
    }
  });
}
