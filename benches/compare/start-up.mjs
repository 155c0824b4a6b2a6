// Start-up on NPD beside Ontop, from the files until each query has been translated once. Also a whole `obda translate`,
// beside parsers that only read its RDF.
import { inputFlags, obda } from "../../tests/servers/support/obda.mjs";
import { share, timesBetter } from "./support/measure.mjs";
import { checkedPair } from "./support/pairs.mjs";
import { median, milliseconds, race } from "./support/statistics.mjs";
import { timings } from "./support/timings.mjs";

const RUNS = 9;
const ONTOP_RUNS = 3;

async function besideOntop({ ontop, dumps, mapping, ontology, firstQueries }) {
  const [first, ...later] = timings("start-up", 1 + RUNS, firstQueries, ...dumps, mapping, ontology);
  const theirs = [];
  for (let run = 0; run < ONTOP_RUNS; run++) theirs.push(await ontop.timeStartUp());
  const labels = { peer: "Ontop", unit: "ms" };
  return [
    timesBetter(20, {
      ...labels,
      work: "Start-up on NPD, in a new process",
      ours: first,
      theirs: await ontop.timeFirstStartUp(),
    }),
    timesBetter(20, {
      ...labels,
      work: "Start-up on NPD, again in that process",
      ours: median(later),
      theirs: median(theirs),
    }),
  ];
}

/** The mapping is the one in R2RML, since Oxigraph reads no `.obda`. */
function besideParsers({ path, database, dumps, ontology, queries: [query] }) {
  const mapping = path("mapping.ttl");
  const translate = () => obda("translate", ...inputFlags({ database: dumps[0], mapping, ontology }), "-q", query.file);
  const sorted = (sql) => database.psql(sql).split("\n").sort().join("\n");
  const fromObda = obda(
    "translate",
    ...inputFlags({ database, mapping: path("mapping.obda"), ontology }),
    "-q",
    query.file,
  );
  if (sorted(translate()) !== sorted(fromObda)) throw new Error(`The two mappings differ on ${query.name}`);
  const sides = [() => milliseconds(translate), () => median(timings("parse", 3, mapping, ontology))];
  const [ours, theirs] = race(sides, { warmUp: 1, runs: RUNS });
  return share(5, { work: "A whole `obda translate` on NPD", peer: "Oxigraph's parsers", unit: "ms", ours, theirs });
}

export default async function () {
  const npd = await checkedPair("npd");
  return { measures: [...(await besideOntop(npd)), besideParsers(npd)], details: [] };
}
