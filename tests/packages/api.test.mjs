// What is released has to keep working. `OBDA_UPDATE=1` writes the snapshot anew: read each line that changes.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { importTool } from "./support.mjs";
import { installed, newProject } from "./tarball.mjs";

const { default: ts } = await importTool("typescript");

const SNAPSHOT = new URL("api.snapshot.txt", import.meta.url);

const project = newProject();
const read = (name) => readFileSync(installed(project, name), "utf8");
const exportsOf = async (name) => Object.keys(await import(pathToFileURL(installed(project, name))));

/** Without comments and sorted, since neither the wording nor wasm-bindgen's order is part of the API. */
function declarations() {
  const file = ts.createSourceFile("api.d.ts", read("obda_playground.d.ts"), ts.ScriptTarget.Latest);
  const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });
  return file.statements.map((statement) => printer.printNode(ts.EmitHint.Unspecified, statement, file)).sort();
}

test("the entries, the exported names and the declarations are those of the snapshot", async () => {
  const api = [
    `// Entries: ${Object.keys(JSON.parse(read("package.json")).exports).join(", ")}`,
    `// Exported: ${(await exportsOf("obda_playground.js")).join(", ")}`,
    ...declarations(),
    "",
  ].join("\n");
  if (process.env.OBDA_UPDATE) writeFileSync(SNAPSHOT, api);
  assert.equal(api, readFileSync(SNAPSHOT, "utf8"));
});

test("Node gets the same names as a browser", async () => {
  assert.deepEqual(await exportsOf("node.js"), await exportsOf("obda_playground.js"));
});

test("no declaration has `any` or `unknown`", () => {
  assert.deepEqual(
    declarations().filter((declaration) => /(?<!["-])\b(any|unknown)\b/.test(declaration)),
    [],
  );
});

test("a misspelt input or option is refused, and recognised files are inputs", async () => {
  const { default: init, Engine, recognize } = await import("../../pkg/node.js");
  await init();
  assert.throws(() => new Engine({ mappings: [] }), { name: "ObdaError", message: /did you mean "mapping"/ });
  const { files } = recognize([{ name: "city.csv", content: "id,name\n1,Rome\n" }]);
  const engine = new Engine({ files, baseIri: undefined });
  assert.throws(() => engine.query("ASK {}", { max_rows: 1 }), { message: /did you mean "maxRows"/ });
  const options = { reasoning: "none", strategy: "views", dialect: "sqlite", without: [], kinds: true };
  assert.equal(engine.query('ASK { ?s ?p "Rome" }', { ...options, timeout: 60, maxRows: 100 }).boolean, true);
});
