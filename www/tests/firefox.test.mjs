// The parts of the page that lean on a browser's own features, in the system's Firefox. Playwright drives only a
// Firefox of its own making, so these use Puppeteer and WebDriver BiDi.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import puppeteer from "puppeteer-core";
import { PATIENCE_MS, findProgram, settled } from "../scripts/browser.mjs";
import { serveSite } from "../scripts/server.mjs";
import { fixturePath } from "./fixtures.mjs";
import { overflowing } from "./overflow.mjs";

const executablePath = findProgram("FIREFOX", ["firefox-esr", "firefox"]);
// In CI nothing is skipped, so the tests fail.
const skip = !executablePath && !process.env.CI && "Firefox is missing. Put it on PATH, or set FIREFOX to its path.";

const button = (name) => `::-p-xpath(//button[normalize-space()="${name}" or @aria-label="${name}"])`;
const region = (name) => `section[aria-label="${name}"]`;

async function press(page, name) {
  await page.locator(button(name)).click();
  await settled(page);
}

const textOf = (page, selector) => page.$eval(selector, (element) => element.textContent);

const firstColumn = (page) =>
  page.$$eval(`${region("Answers")} tbody td:first-child`, (cells) => cells.map((cell) => cell.textContent).sort());

async function typeQuery(page, text) {
  await page.focus('[aria-label="Query editor"]');
  await page.keyboard.down("Control");
  await page.keyboard.press("a");
  await page.keyboard.up("Control");
  await page.keyboard.type(text);
  await settled(page);
}

/** Fails if anything scrolls sideways. With SCREENSHOTS set to a folder, it saves the view there too. */
async function look(page, view) {
  const folder = process.env.SCREENSHOTS;
  if (folder) await page.screenshot({ path: join(folder, `firefox-${view}.png`), fullPage: true });
  assert.deepEqual(await overflowing(page), [], view);
}

describe("in Firefox", { skip }, () => {
  let browser;
  before(async () => {
    browser = await puppeteer.launch({ browser: "firefox", executablePath, timeout: PATIENCE_MS });
  });
  after(() => browser?.close());

  /** Each test has a server of its own, and so an origin with empty storage. */
  function firefoxTest(name, body, { width = 1440, fragment = "" } = {}) {
    test(name, async () => {
      const site = await serveSite({ base: "/some/sub-path/" });
      const page = await browser.newPage();
      const faults = [];
      page.on("pageerror", (error) => faults.push(String(error)));
      page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
      page.setDefaultTimeout(PATIENCE_MS);
      try {
        await page.setViewport({ width, height: 900 });
        await page.goto(site.url + fragment);
        await settled(page);
        await body(page, site);
        assert.deepEqual(faults, []);
      } finally {
        await page.close();
        site.close();
      }
    });
  }

  firefoxTest("the page answers, says why, follows typing, and keeps the edit", async (page) => {
    assert.equal((await firstColumn(page)).length, 18);
    assert.match(await textOf(page, region("SQL")), /FROM staff/);
    await look(page, "start");
    await press(page, "Why row 1");
    assert.match(await textOf(page, region("Why")), /⊑ :Academic/);
    await press(page, "Download");
    await look(page, "why");
    await page.keyboard.press("Escape");
    await typeQuery(page, "SELECT ?d { ?d a <http://example.org/uni#Department> }");
    assert.equal((await firstColumn(page)).length, 5);
    await page.waitForSelector('[data-state="saved"]');
    await page.reload();
    await settled(page);
    assert.equal((await firstColumn(page)).length, 5);
    await typeQuery(page, "SELECT * { ?s ?p }");
    assert.match(await textOf(page, ".diagnostic.error"), /query\.rq:1:/);
    await look(page, "stale");
  });

  for (const width of [1440, 375]) {
    firefoxTest(
      `every view and the picture of a tree witness are drawn at ${width} px`,
      async (page) => {
        await look(page, `${width}-pipeline`);
        for (const [view, content] of Object.entries({
          Hierarchy: /:Academic/,
          Schema: /enrolments/,
          Tables: /Rows 1 to/,
          Triples: /\d+ triples/,
        })) {
          await press(page, view);
          assert.match(await textOf(page, `${region(view)} .explorer > :last-child`), content);
          await look(page, `${width}-${view.toLowerCase()}`);
        }
        for (const name of ["Tour", "Continue", "Continue"]) await press(page, name);
        assert.equal((await page.$$("svg.figure")).length, 2);
        await look(page, `${width}-witness`);
      },
      { width },
    );
  }

  firefoxTest("PostgreSQL agrees", async (page) => {
    await press(page, "Run on PostgreSQL");
    assert.match(await textOf(page, region("PostgreSQL")), /agree: 18 rows/);
    await look(page, "postgresql");
  });

  firefoxTest(
    "a stored link and a stored zip open, and so does a new link",
    async (page) => {
      assert.deepEqual(await firstColumn(page), ["Hedwig", "Zoë 🦉"]);
      await (await page.$("input[type=file]")).uploadFile(fixturePath("workspace-v1-more.zip"));
      await press(page, "Dismiss");
      await press(page, "Share");
      const link = await (await page.waitForSelector('input[aria-label="Link"]')).evaluate((input) => input.value);
      await page.select("#sample", "university");
      await page.waitForSelector('[data-state="saved"]');
      await page.goto("about:blank");
      await page.goto(link);
      await settled(page);
      assert.deepEqual(await firstColumn(page), ["Hedwig", "Jenny", "Kinglet", "Zoë 🦉"]);
    },
    { fragment: readFileSync(fixturePath("link-v2.txt"), "utf8").trim() },
  );

  firefoxTest("after one visit the page answers with no server", async (page, site) => {
    await page.waitForFunction(() => navigator.serviceWorker.controller?.state === "activated");
    site.close();
    await page.reload();
    await settled(page);
    assert.equal((await firstColumn(page)).length, 18);
  });
});
