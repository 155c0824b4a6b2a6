// Measures how loading in wasm grows with the rows of LUBM and with the mappings of NPD.
import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { Engine, initSync } from "../pkg/obda_playground.js";

const corpora = process.env.OBDA_CORPORA ?? "../shared/corpora";
const text = (path) => readFileSync(join(corpora, path), "utf8");
const file = (name, change = (content) => content) => ({ name, content: change(text(name)) });
const copies = (factor, copy) => Array.from({ length: factor }, (_, number) => copy(number)).join("\n");

const SERIES = {
  // The second value of each row is its university.
  "LUBM's rows": (factor) => {
    const moved = (insert) => copies(factor, (number) => insert.replace(/\((\d+),0(?=[,)])/g, `($1,${number}`));
    const table = (name) => file(`lubm/db/${name}`, (dump) => dump.replace(/^INSERT .*$/gm, moved));
    const database = readdirSync(join(corpora, "lubm/db")).map(table);
    const inputs = { database, mapping: [file("lubm/mapping.obda")], ontology: [file("lubm/ontology.owl")] };
    return { inputs, query: text("lubm/queries/q14.rq"), answers: 5916 * factor };
  },
  // Each copy has tables and individuals of its own, and the same classes and properties.
  "NPD's mapping": (factor) => {
    const schema = text("npd/schema.sql");
    const tables = [...schema.matchAll(/CREATE TABLE public\."?(\w+)/g)].map((match) => match[1]);
    const renamed = (sql, number) => sql.replace(new RegExp(`\\b(${tables.join("|")})\\b`, "g"), `$1_${number}`);
    const copy = (number) => ({
      name: `mapping-${number}.obda`,
      content: text("npd/mapping.obda")
        .replace("/data/npd-v2/", `/data/npd-v2/${number}/`)
        .replace(/^source.*$/gm, (source) => renamed(source, number)),
    });
    const database = [{ name: "schema.sql", content: copies(factor, (number) => renamed(schema, number)) }];
    const mapping = Array.from({ length: factor }, (_, number) => copy(number));
    return { inputs: { database, mapping, ontology: [file("npd/ontology.owl")] }, query: "ASK {}" };
  },
};

/** The memory of wasm never shrinks, so its size after the first load is the peak. */
function measure({ inputs, query, answers }) {
  const { memory } = initSync({ module: readFileSync(join(import.meta.dirname, "../pkg/obda_playground_bg.wasm")) });
  const empty = memory.buffer.byteLength;
  const runs = Array.from({ length: 6 }, () => {
    const start = performance.now();
    const engine = new Engine(inputs);
    // The first query saturates the mapping.
    engine.translate("ASK {}");
    const run = { time: performance.now() - start, bytes: memory.buffer.byteLength - empty };
    if (engine.diagnostics().some((one) => ["opaque-source", "violated-constraint"].includes(one.code))) {
      throw new Error("the copies are not sound");
    }
    if (engine.query(query).results?.bindings.length !== answers) throw new Error("the answers are wrong");
    engine.free();
    return run;
  });
  return { bytes: runs[0].bytes, time: Math.min(...runs.map((run) => run.time)) };
}

const [series, factor] = process.argv.slice(2);
if (series) {
  console.log(JSON.stringify(measure(SERIES[series](Number(factor)))));
} else {
  console.log("| input | size | ms | MB | time / that of ×1 | memory / that of ×1 |\n|---|--:|--:|--:|--:|--:|");
  for (const name of Object.keys(SERIES)) {
    let first;
    for (const size of [1, 2, 5, 10]) {
      const { time, bytes } = JSON.parse(execFileSync(process.execPath, [import.meta.filename, name, String(size)]));
      first ??= { time, bytes };
      const ratios = [time / first.time, bytes / first.bytes].map((ratio) => ratio.toFixed(1));
      console.log(`| ${[name, `×${size}`, time.toFixed(0), (bytes / 2 ** 20).toFixed(0), ...ratios].join(" | ")} |`);
    }
  }
}
