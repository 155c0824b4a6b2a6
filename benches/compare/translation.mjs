// SPARQL to SQL on a loaded engine: natively beside Ontop in a warm JVM, and in wasm.
import { basename } from "node:path";
import { limited, timesBetter } from "./support/measure.mjs";
import { CORPORA, checkedPair } from "./support/pairs.mjs";
import { geometricMean, highest, median, milliseconds, race } from "./support/statistics.mjs";
import { timings } from "./support/timings.mjs";
import { readInputs, ready } from "./support/wasm.mjs";

const RUNS = 7;
/** The JIT compiler gets this long with each corpus, in whole rounds over its queries. */
const WARM_UP = { milliseconds: 15_000, rounds: 1000 };

async function ontopTimes({ ontop, queries }) {
  async function round() {
    const times = [];
    for (const { text } of queries) times.push(await ontop.timeTranslation(text));
    return times;
  }
  const end = performance.now() + WARM_UP.milliseconds;
  for (let done = 0; done < WARM_UP.rounds && performance.now() < end; done++) await round();
  const rounds = [];
  while (rounds.length < RUNS) rounds.push(await round());
  return queries.map((_, at) => median(rounds.map((times) => times[at])));
}

async function measureCorpus(pair) {
  const { name: corpus, path, dumps, mapping, ontology } = pair;
  const theirs = await ontopTimes(pair);
  const native = timings("translate", RUNS, "ql", path("queries"), ...dumps, mapping, ontology);
  const engine = ready(readInputs(dumps, pair));
  const queries = pair.queries.map(({ name, file, text }, at) => {
    const [wasm] = race([() => milliseconds(() => engine.translate(text))], { warmUp: 5, runs: RUNS });
    return { corpus, name: `${corpus}/${name}`, ours: median(native[basename(file)]), theirs: theirs[at], wasm };
  });
  engine.free();
  return queries;
}

const means = (queries) => ({
  ours: geometricMean(queries.map((query) => query.ours)),
  theirs: geometricMean(queries.map((query) => query.theirs)),
  wasm: geometricMean(queries.map((query) => query.wasm)),
});

export default async function () {
  const pairs = [];
  for (const name of Object.keys(CORPORA)) pairs.push(await checkedPair(name));
  const queries = [];
  for (const pair of pairs) queries.push(...(await measureCorpus(pair)));

  const of = (corpus) => queries.filter((query) => query.corpus === corpus);
  const worst = highest(queries, ({ ours, theirs }) => ours / theirs);
  const slowest = highest(of("npd"), (query) => query.wasm);
  const perCorpus = pairs.map(({ name, label }) => ({ name: `${label}, geometric mean`, ...means(of(name)) }));
  const labels = { peer: "Ontop", unit: "ms" };
  return {
    measures: [
      timesBetter(10, { ...labels, work: `SPARQL to SQL, mean of ${queries.length} queries`, ...means(queries) }),
      timesBetter(1, { ...labels, work: `SPARQL to SQL, worst: ${worst.name}`, ...worst }),
      limited(50, { work: `SPARQL to SQL in wasm, slowest: ${slowest.name}`, unit: "ms", ours: slowest.wasm }),
    ],
    details: [
      {
        title: "SPARQL to SQL",
        columns: ["query", "ours, ms", "Ontop, ms", "times faster", "ours in wasm, ms"],
        rows: [...queries, ...perCorpus].map(({ name, ours, theirs, wasm }) => [
          name,
          ours,
          theirs,
          theirs / ours,
          wasm,
        ]),
      },
    ],
  };
}
