// Times the wasm package in Node on LUBM(1), and its rewriter on the ontologies of the tree-witness paper.
import console from "node:console";
import { readFileSync, readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { performance } from "node:perf_hooks";
import process from "node:process";
import init, { Engine } from "../pkg/obda_playground.js";

const corpora = process.env.OBDA_CORPORA ?? "../shared/corpora";
const file = (path) => ({ name: path, content: readFileSync(join(corpora, path)) });
const folder = (path) => readdirSync(join(corpora, path)).map((name) => file(join(path, name)));
const median = (times) => times.toSorted((a, b) => a - b)[times.length >> 1];
const row = (name, ...times) => console.log(name.padEnd(28), ...times.map((time) => time.toFixed(1).padStart(8)));

function timed(work) {
  const start = performance.now();
  return { result: work(), time: performance.now() - start };
}

await init({ module_or_path: readFileSync(join(import.meta.dirname, "../pkg/obda_playground_bg.wasm")) });

const lubm = { database: folder("lubm/db"), mapping: [file("lubm/mapping.obda")], ontology: [file("lubm/ontology.owl")] };
const expected = file("lubm/expected.tsv").content.toString();
const { result: engine, time: loading } = timed(() => new Engine(lubm));
console.log("LUBM(1), in ms".padEnd(28), "   first", "  median");
row("load", loading);
for (const { name, content } of folder("lubm/queries")) {
  const runs = Array.from({ length: 6 }, () => timed(() => engine.query(content.toString()).results.bindings.length));
  if (!expected.includes(`${basename(name, ".rq")}\t${runs[0].result}\t`)) throw new Error(`${name} has wrong answers`);
  row(basename(name), runs[0].time, median(runs.slice(1).map((run) => run.time)));
}

console.log("\nThe step rewrite, in ms".padEnd(29), "   first", "  median");
for (const ontology of readdirSync(join(corpora, "rewriting"))) {
  const rewriter = new Engine({ ontology: [file(`rewriting/${ontology}/ontology.owl`)] });
  for (const { name, content } of folder(`rewriting/${ontology}/queries`)) {
    const explain = () => rewriter.explain(content.toString(), { reasoning: "certain" });
    const times = Array.from({ length: 6 }, () => explain().steps.find((step) => step.id === "rewrite").milliseconds);
    row(`${ontology} ${basename(name)}`, times[0], median(times.slice(1)));
  }
}
