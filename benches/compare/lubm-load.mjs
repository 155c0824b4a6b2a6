// From files to ready on LUBM(1): our dumps, mapping and ontology beside Oxigraph's saturated triples.
import { readFileSync } from "node:fs";
import { inputFlags, obda } from "../../tests/servers/support/obda.mjs";
import { scratchFile } from "../../tests/servers/support/scratch.mjs";
import { assertExpected, lubm } from "./support/lubm.mjs";
import { share } from "./support/measure.mjs";
import { checkedPair, loadStore } from "./support/oxigraph.mjs";
import { median, race } from "./support/statistics.mjs";
import { timings } from "./support/timings.mjs";
import { readInputs, ready } from "./support/wasm.mjs";

const RUNS = 7;

/** Freeing is not timed. */
function timeLoad(load) {
  const start = performance.now();
  const loaded = load();
  const time = performance.now() - start;
  loaded.free();
  return time;
}

export default function () {
  const { engine, store, triples } = checkedPair();
  const [path, size] = [scratchFile("lubm.nt", triples), store.size.toLocaleString("en")];
  engine.free();
  store.free();
  const flags = inputFlags({ ...lubm, database: lubm.path("db") });
  for (const { name, file } of lubm.queries()) {
    assertExpected("The command line", name, JSON.parse(obda("query", ...flags, "-q", file, "-f", "json")));
  }

  const wasm = race(
    [() => timeLoad(() => ready(readInputs(lubm.dumps, lubm))), () => timeLoad(() => loadStore(readFileSync(path)))],
    { warmUp: 2, runs: RUNS },
  );
  const native = [timings("start", RUNS, ...lubm.dumps, lubm.mapping, lubm.ontology), timings("oxigraph", RUNS, path)];
  const measure = (where, [ours, theirs]) =>
    share(1 / 3, {
      work: `LUBM(1) from files to ready, ${where}`,
      peer: `Oxigraph, ${size} triples`,
      unit: "ms",
      ours,
      theirs,
    });
  return { measures: [measure("in wasm", wasm), measure("natively", native.map(median))], details: [] };
}
