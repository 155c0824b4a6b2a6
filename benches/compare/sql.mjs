// Our SQL beside Ontop's on one PostgreSQL, as psql times it: planning, running, and receiving every row.
import { limited, share } from "./support/measure.mjs";
import { UNIVERSITIES, checkedPair } from "./support/pairs.mjs";
import { geometricMean, highest, median } from "./support/statistics.mjs";

/** A quick statement runs more often, since its times vary more. */
const RUNS = { least: 3, most: 25, milliseconds: 1500 };

/** Runs the two statements in turns in one session. Its first round fills the session's caches, and is left out. */
function times(database, { ours, theirs }, runs) {
  const output = database.psql(`\\o /dev/null\n\\timing on\n${`${ours};\n${theirs};\n`.repeat(1 + runs)}`);
  const all = [...output.matchAll(/^Time: ([\d.]+) ms/gm)].map((match) => Number(match[1])).slice(2);
  if (all.length !== 2 * runs) throw new Error(`psql gives ${all.length} times for ${2 * runs} statements`);
  const side = (at) => median(all.filter((_, position) => position % 2 === at));
  return { ours: side(0), theirs: side(1) };
}

const scansIn = (plan) =>
  ("Relation Name" in plan ? 1 : 0) + (plan.Plans ?? []).reduce((sum, child) => sum + scansIn(child), 0);

/** The table scans in the statement's plan. It also has to give a row for each answer that was compared. */
function inspect(database, { name, sql, rows }, side) {
  const [explained] = JSON.parse(database.psql(`EXPLAIN (ANALYZE, TIMING OFF, FORMAT JSON) ${sql[side]}`));
  const found = explained.Plan["Actual Rows"];
  if (found !== rows[side]) throw new Error(`${name}, ${side}: the SQL gives ${found} rows for ${rows[side]} answers`);
  return { scans: scansIn(explained.Plan), time: explained["Planning Time"] + explained["Execution Time"] };
}

function measureCorpus(label, { database, queries }) {
  const results = queries.map((query) => {
    const [ours, theirs] = ["ours", "theirs"].map((side) => inspect(database, query, side));
    const runs = Math.min(RUNS.most, Math.max(RUNS.least, Math.round(RUNS.milliseconds / (ours.time + theirs.time))));
    return {
      name: query.name,
      rows: query.rows.ours,
      scans: [ours.scans, theirs.scans],
      ...times(database, query.sql, runs),
    };
  });
  const mean = (side) => geometricMean(results.map((result) => result[side]));
  const worst = highest(results, ({ ours, theirs }) => ours / theirs);
  const labels = { peer: "Ontop's SQL", unit: "ms" };
  const moreScans = results.filter(({ scans: [ours, theirs] }) => ours > theirs).length;
  return {
    measures: [
      share(0.9, { ...labels, work: `SQL on ${label}, mean`, ours: mean("ours"), theirs: mean("theirs") }),
      share(1.5, { ...labels, work: `SQL on ${label}, worst: ${worst.name}`, ...worst }),
      limited(0, { peer: labels.peer, work: `SQL on ${label}, queries with more table scans`, ours: moreScans }),
    ],
    detail: {
      title: `SQL on PostgreSQL: ${label}`,
      columns: ["query", "rows", "ours, ms", "Ontop's, ms", "ratio", "our scans", "Ontop's scans"],
      rows: results.map(({ name, rows, ours, theirs, scans }) => [name, rows, ours, theirs, ours / theirs, ...scans]),
    },
  };
}

export default async function () {
  const [lubm, npd] = [await checkedPair("lubm"), await checkedPair("npd")];
  const parts = [measureCorpus(`LUBM ×${UNIVERSITIES}`, lubm), measureCorpus("NPD", npd)];
  return { measures: parts.flatMap((part) => part.measures), details: parts.map((part) => part.detail) };
}
