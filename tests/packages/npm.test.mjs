// The examples of pkg/README.md, word for word, on the tarball.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { PATIENCE_MS, launchChromium } from "../../www/scripts/browser.mjs";
import { serveSite } from "../../www/scripts/server.mjs";
import { importTool, run, toolPath } from "./support.mjs";
import { examples, installed, newProject } from "./tarball.mjs";

const vite = await importTool("vite");

const [main] = examples("js");
const [refusal] = examples("ts");
const [mainOutput, refusalOutput] = examples("text");
const [vitePage, plainPage] = examples("html");

/** Opens a page that runs the main example, and compares what it logs. Then it closes the server. */
async function assertAnswersAt(url, server) {
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    let output = "";
    await new Promise((resolve, reject) => {
      page.on("console", (message) => {
        if (message.type() === "log") output += `${message.text()}\n`;
        if (output.includes("SELECT")) resolve();
      });
      page.on("pageerror", reject);
      setTimeout(() => reject(new Error(`The page has only logged: ${output}`)), PATIENCE_MS).unref();
      page.goto(url).catch(reject);
    });
    assert.equal(output, mainOutput);
  } finally {
    await browser.close();
    await server.close();
  }
}

test("the tarball has the licences and the README, and nothing stray", () => {
  const project = newProject();
  assert.deepEqual(readdirSync(installed(project)).sort(), [
    "LICENSE-APACHE",
    "LICENSE-MIT",
    "README.md",
    "THIRD-PARTY-LICENSES.txt",
    "node.d.ts",
    "node.js",
    "obda_playground.d.ts",
    "obda_playground.js",
    "obda_playground_bg.wasm",
    "package.json",
  ]);
  const notices = readFileSync(installed(project, "THIRD-PARTY-LICENSES.txt"), "utf8");
  for (const crate of ["gluesql", "spargebra", "talc", "wasm-bindgen"])
    assert.match(notices, new RegExp(`^${crate} \\d`, "m"));
  assert.doesNotMatch(notices, /^(clap|wasm-bindgen-test|serde_derive) /m);
});

test("the tarball has the version of the crate", () => {
  const { version } = JSON.parse(readFileSync(installed(newProject(), "package.json"), "utf8"));
  const manifest = readFileSync(new URL("../../Cargo.toml", import.meta.url), "utf8");
  assert.equal(version, /^version = "(.*)"/m.exec(manifest)[1]);
});

test("it answers in Node", () => {
  assert.equal(run(newProject({ "main.mjs": main }), "node", "main.mjs"), mainOutput);
});

for (const start of [
  "await init({ module_or_path: bytes });",
  "await init({ module_or_path: await WebAssembly.compile(bytes) });",
  "initSync({ module: bytes });",
  "await Promise.all([init(), init()]);",
]) {
  test(`it answers in Node after ${start}`, () => {
    const script = `
      import { readFileSync } from "node:fs";
      import { initSync } from "obda-playground";
      const bytes = readFileSync(new URL(import.meta.resolve("obda-playground/obda_playground_bg.wasm")));
      ${start}
      ${main.replace("await init();", "")}`;
    assert.equal(run(newProject({ "main.mjs": script }), "node", "main.mjs"), mainOutput);
  });
}

test("it answers in Vite's development server", async () => {
  const root = newProject({ "main.mjs": main, "index.html": vitePage });
  const server = await vite.createServer({ root, logLevel: "error", server: { host: "127.0.0.1", port: 0 } });
  await server.listen();
  await assertAnswersAt(server.resolvedUrls.local[0], server);
});

test("it answers in Vite's production build, which warns of nothing", async () => {
  const root = newProject({ "main.mjs": main, "index.html": vitePage });
  const warnings = [];
  const warn = (message) => warnings.push(message);
  await vite.build({ root, customLogger: { ...vite.createLogger("error"), warn, warnOnce: warn }, logLevel: "warn" });
  assert.deepEqual(warnings, []);
  const site = await serveSite({ folder: join(root, "dist") });
  await assertAnswersAt(site.url, site);
});

test("it answers from a plain module script", async () => {
  const site = await serveSite({ folder: newProject({ "main.mjs": main, "index.html": plainPage }) });
  await assertAnswersAt(site.url, site);
});

for (const [place, flags] of [
  ["Node", "--module nodenext --lib es2022"],
  ["a page", "--module esnext --moduleResolution bundler --lib es2022,dom"],
  ["a worker", "--module esnext --moduleResolution bundler --lib es2022,webworker"],
]) {
  test(`the examples compile under tsc --strict for ${place}, and wrong options do not`, () => {
    const wrong = `
      import { Engine } from "obda-playground";
      // @ts-expect-error
      new Engine().query("ASK {}", { reasoning: "dl" });`;
    const files = { "main.mts": main, "refusal.mts": refusal, "wrong.mts": wrong };
    const project = newProject(files);
    const args = `--strict --target es2022 ${flags}`.split(" ");
    run(project, "node", toolPath("typescript/bin/tsc"), ...args, ...Object.keys(files));
    assert.equal(run(project, "node", "refusal.mjs"), refusalOutput);
  });
}
