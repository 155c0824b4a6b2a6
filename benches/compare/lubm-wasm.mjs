// LUBM's queries in wasm, from the text of a query to its answers in JavaScript, beside Oxigraph's npm package.
import { assertExpected, lubm } from "./support/lubm.mjs";
import { share } from "./support/measure.mjs";
import { JSON_RESULTS, checkedPair } from "./support/oxigraph.mjs";
import { geometricMean, highest, milliseconds, race } from "./support/statistics.mjs";

const ROUNDS = { warmUp: 3, runs: 9 };

export default function () {
  const { engine, store } = checkedPair();
  const queries = lubm.queries().map(({ name, text }) => {
    const sides = [
      () => engine.query(text),
      () => store.query(text),
      () => JSON.parse(store.query(text, JSON_RESULTS)),
    ];
    const [ours, terms, json] = race(
      sides.map((side) => () => milliseconds(side)),
      ROUNDS,
    );
    // Oxigraph has two ways to hand over its answers, and which is the faster depends on the query.
    return { name, ours, terms, json, theirs: Math.min(terms, json) };
  });
  // A store of triples cannot answer these without reasoning of its own.
  const alone = lubm.ontologyQueries().map(({ name, text }) => {
    assertExpected("The wasm package", name, engine.query(text));
    return [name, ...race([() => milliseconds(() => engine.query(text))], { warmUp: 1, runs: 5 })];
  });
  engine.free();
  store.free();

  const mean = (side) => geometricMean(queries.map((query) => query[side]));
  const worst = highest(queries, ({ ours, theirs }) => ours / theirs);
  const labels = { peer: "Oxigraph", unit: "ms" };
  return {
    measures: [
      share(0.6, { ...labels, work: "LUBM q01–q14 in wasm, mean", ours: mean("ours"), theirs: mean("theirs") }),
      share(3, { ...labels, work: `LUBM q01–q14 in wasm, worst: ${worst.name}`, ...worst }),
    ],
    details: [
      {
        title: "LUBM(1) in wasm",
        columns: ["query", "ours, ms", "Oxigraph's terms, ms", "Oxigraph's JSON, ms", "ratio to the faster"],
        rows: queries.map(({ name, ours, terms, json, theirs }) => [name, ours, terms, json, ours / theirs]),
      },
      { title: "LUBM's queries on the ontology, in wasm", columns: ["query", "ours, ms"], rows: alone },
    ],
  };
}
