// Measures the built site in Chromium: the size of its first view, the time from a keystroke to the results, and how
// long the page is ever blocked on 100,000 answers. It fails if a figure is over its budget.
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { launchChromium, settled } from "../www/scripts/browser.mjs";
import { serveSite } from "../www/scripts/server.mjs";

const BUDGETS = { kilobytes: 350, keystroke: 50, blocked: 200 };
const ROUNDS = 5;

const www = join(import.meta.dirname, "../www");
const read = (...path) => readFileSync(join(www, ...path), "utf8");
const quantile = (times, share) => times.toSorted((a, b) => a - b)[Math.ceil(times.length * share) - 1];
const row = (name, ...cells) =>
  console.log(name.padEnd(36), ...cells.map((cell) => (cell.toFixed?.(1) ?? cell).padStart(8)));

function check(what, figure, budget) {
  if (figure <= budget) return;
  console.error(`${what} is ${figure.toFixed(1)}, and the budget is ${budget}`);
  process.exitCode = 1;
}

/** Runs in the page. Times an edit from its first message to the worker to the end of the frame that shows its results. */
function timeNextEdit() {
  const answers = document.querySelector('[aria-label="Answers"]');
  window.edit = new Promise((resolve) => {
    let start;
    const observer = new MutationObserver(() => {
      if (answers.ariaBusy === "true") return;
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
    });
    const { postMessage } = Worker.prototype;
    Worker.prototype.postMessage = function (request) {
      start = performance.now();
      Worker.prototype.postMessage = postMessage;
      this.postMessage(request);
    };
    observer.observe(answers, { attributeFilter: ["aria-busy"] });
  });
}

/** Presses keys that place the cursor, then pastes the text, so that any edit is one keystroke. */
async function edit(page, editor, keys, text) {
  await page.getByRole("textbox", { name: `${editor} editor` }).press(keys);
  await page.evaluate((text) => navigator.clipboard.writeText(text), text);
  await page.evaluate(timeNextEdit);
  await page.keyboard.press("ControlOrMeta+v");
  const time = await page.evaluate(() => window.edit);
  await settled(page);
  return time;
}

async function firstView(page, url) {
  const responses = [];
  page.context().on("response", (response) => response.url().endsWith(".js") && responses.push(response.url()));
  await page.goto(url);
  await settled(page);
  const scripts = new Set([...responses.map((address) => address.slice(url.length)), "service-worker.js"]);
  console.log("The first view".padEnd(36), "kB, gzip");
  let total = 0;
  for (const script of scripts) {
    const size = gzipSync(read("dist", script)).length / 1000;
    row(script.replace(/^assets\/|-[\w-]{8}(?=\.js)/g, ""), size);
    total += size;
  }
  row("all scripts", total);
  check("The script of the first view", total, BUDGETS.kilobytes);
}

async function keystrokes(page) {
  const all = { Query: [], Mapping: [] };
  console.log("\nms after the pause in typing".padEnd(37), "  median", "     p95", "     max");
  const report = (name, times) => row(name, ...[0.5, 0.95, 1].map((share) => quantile(times, share)));
  for (const sample of readdirSync(join(www, "samples"))) {
    await page.getByLabel("Sample", { exact: true }).selectOption(sample);
    await settled(page);
    const queries = readdirSync(join(www, "samples", sample, "queries")).map((name) =>
      read("samples", sample, "queries", name),
    );
    const times = { Query: [], Mapping: [] };
    for (let round = 0; round < ROUNDS; round++) {
      // Each edit turns the query into the next one, so that all the results are new.
      for (const query of queries) times.Query.push(await edit(page, "Query", "ControlOrMeta+a", `${query} `));
      times.Mapping.push(await edit(page, "Mapping", "ControlOrMeta+End", " "));
    }
    for (const editor in times) {
      report(`${sample}, ${editor.toLowerCase()}`, times[editor]);
      all[editor].push(...times[editor]);
    }
  }
  for (const editor in all) report(`all ${all[editor].length} edits of a ${editor.toLowerCase()}`, all[editor]);
  check("The 95th percentile of a keystroke in a query", quantile(all.Query, 0.95), BUDGETS.keystroke);
  check("The median of a keystroke in a mapping", quantile(all.Mapping, 0.5), BUDGETS.keystroke);
}

/** Runs in the page. Keeps the longest time between two frames. */
function watchFrames() {
  let last = performance.now();
  const frame = () => {
    window.longestFrame = Math.max(window.longestFrame ?? 0, performance.now() - last);
    last = performance.now();
    requestAnimationFrame(frame);
  };
  frame();
}

async function manyAnswers(page) {
  await page.getByLabel("Sample", { exact: true }).selectOption("university");
  await page.getByRole("tab", { name: "Facts" }).click();
  await settled(page);
  await edit(page, "Facts", "ControlOrMeta+a", "<urn:it> <urn:digit> 0, 1, 2, 3, 4, 5, 6, 7, 8, 9 .");
  await page.evaluate(watchFrames);
  const actions = {
    async answer() {
      await edit(page, "Query", "ControlOrMeta+a", "SELECT * { <urn:it> <urn:digit> ?a, ?b, ?c, ?d, ?e }");
      await page.getByText("100,000 rows").waitFor();
    },
    async "scroll, 100 turns of the wheel"() {
      await page.locator(".virtual").hover();
      for (let turn = 0; turn < 100; turn++) await page.mouse.wheel(0, 2000);
    },
    sort: () => page.getByRole("button", { name: "?e" }).click(),
    async "type 20 characters"() {
      await page
        .getByRole("textbox", { name: "Query editor" })
        .pressSequentially(" # twenty characters", { delay: 50 });
    },
  };
  console.log("\n100,000 answers, in ms".padEnd(37), "  in all", "longest frame");
  for (const [name, act] of Object.entries(actions)) {
    await page.evaluate(() => (window.longestFrame = 0));
    const start = performance.now();
    await act();
    await settled(page);
    const longest = await page.evaluate(() => window.longestFrame);
    row(name, performance.now() - start, longest);
    check(`The longest frame of "${name}"`, longest, BUDGETS.blocked);
  }
}

const site = await serveSite();
const browser = await launchChromium();
try {
  const page = await browser.newPage({
    viewport: { width: 1440, height: 900 },
    permissions: ["clipboard-read", "clipboard-write"],
  });
  // The service worker would fetch the whole site while the first view is being counted.
  await page.addInitScript(() => delete Navigator.prototype.serviceWorker);
  await firstView(page, site.url);
  await keystrokes(page);
  await manyAnswers(page);
} finally {
  await browser.close();
  site.close();
}
