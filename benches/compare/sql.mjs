// Our SQL beside Ontop's on one PostgreSQL, as psql times it: planning, running, and receiving every row.
import { inputFlags, obda } from "../../tests/servers/support/obda.mjs";
import { startOntop } from "../ontop/ontop.mjs";
import { limited, share } from "./support/measure.mjs";
import { UNIVERSITIES, checkedPair } from "./support/pairs.mjs";
import { geometricMean, highest, median } from "./support/statistics.mjs";

/** A quick statement runs more often, since its times vary more. */
const RUNS = { least: 3, most: 25, milliseconds: 1500 };

/** Runs the statements in turns in one session. The first round fills the session's caches, and is left out. */
function times(database, statements, runs) {
  const round = statements.map((sql) => `${sql};\n`).join("");
  const output = database.psql(`\\o /dev/null\n\\timing on\n${round.repeat(1 + runs)}`);
  const all = [...output.matchAll(/^Time: ([\d.]+) ms/gm)].map((match) => Number(match[1])).slice(statements.length);
  if (all.length !== statements.length * runs) throw new Error("psql does not give a time for each statement");
  return statements.map((_, at) => median(all.filter((_, position) => position % statements.length === at)));
}

const scansIn = (plan) =>
  ("Relation Name" in plan ? 1 : 0) + (plan.Plans ?? []).reduce((sum, child) => sum + scansIn(child), 0);

/** The table scans in the statement's plan. It also has to give a row for each answer that was compared. */
function inspect(database, { name, rows }, sql) {
  const [explained] = JSON.parse(database.psql(`EXPLAIN (ANALYZE, TIMING OFF, FORMAT JSON) ${sql}`));
  const found = explained.Plan["Actual Rows"];
  if (found !== rows) throw new Error(`${name} has ${rows} answers, and this gives ${found} rows:\n${sql}`);
  return { scans: scansIn(explained.Plan), time: explained["Planning Time"] + explained["Execution Time"] };
}

/** Ontop's SQL leaves the building of terms to Java. With this setting it builds them, as our printed SQL does. */
async function statementsWithTerms(pair) {
  const ontop = await startOntop({ ...pair, settings: { "ontop.avoidPostProcessing": true } });
  const statements = [];
  for (const { text } of pair.queries) statements.push(await ontop.sql(text));
  ontop.stop();
  return statements;
}

/** Like Ontop, a live database gets a statement for plain columns. The trace has it. */
function sentStatement(pair, { name, file }) {
  const { steps } = JSON.parse(obda("explain", ...inputFlags(pair), "-q", file, "--step", "execute", "-f", "json"));
  const [, sql, ...more] = steps[0].outputs[0].text.split(/^.* from the server for\n/m);
  if (!sql || more.length > 0) throw new Error(`${name} does not run as one statement`);
  return sql;
}

function measureQuery(pair, query, statementWithTerms) {
  const statements = [sentStatement(pair, query), query.sql.theirs, query.sql.ours, statementWithTerms];
  const plans = statements.map((sql) => inspect(pair.database, query, sql));
  const fitting = Math.round(RUNS.milliseconds / plans.reduce((sum, plan) => sum + plan.time, 0));
  const runs = Math.min(RUNS.most, Math.max(RUNS.least, fitting));
  const [ours, theirs, printed, withTerms] = times(pair.database, statements, runs);
  const scans = [Math.max(plans[0].scans, plans[2].scans), plans[1].scans];
  return { name: query.name, rows: query.rows, ours, theirs, printed, withTerms, scans };
}

async function measureCorpus(label, pair) {
  const statements = await statementsWithTerms(pair);
  const results = pair.queries.map((query, at) => measureQuery(pair, query, statements[at]));
  const [ours, theirs, printed, withTerms] = ["ours", "theirs", "printed", "withTerms"].map((side) =>
    geometricMean(results.map((result) => result[side])),
  );
  const mean = { name: "geometric mean", rows: "", ours, theirs, printed, withTerms, scans: ["", ""] };
  const worst = highest(results, ({ ours, theirs }) => ours / theirs);
  const moreScans = results.filter(({ scans: [ours, theirs] }) => ours > theirs).length;
  const labels = { peer: "Ontop's SQL", unit: "ms" };
  const line = ({ name, rows, ours, theirs, printed, withTerms, scans }) =>
    [[name, rows, ours], [theirs, ours / theirs], [printed, withTerms, printed / withTerms], scans].flat();
  return {
    measures: [
      share(0.9, { ...labels, work: `SQL on ${label}, mean`, ours, theirs }),
      share(1.5, { ...labels, work: `SQL on ${label}, worst: ${worst.name}`, ...worst }),
      share(0.9, { ...labels, work: `Printed SQL on ${label}, mean`, ours: printed, theirs }),
      limited(0, { peer: labels.peer, work: `SQL on ${label}, queries with more table scans`, ours: moreScans }),
    ],
    detail: {
      title: `SQL on PostgreSQL: ${label}`,
      columns: [
        ...["query", "rows", "ours, ms", "Ontop's, ms", "ratio"],
        ...["printed, ms", "Ontop's with terms, ms", "ratio", "our scans", "Ontop's"],
      ],
      rows: [...results, mean].map(line),
    },
  };
}

export default async function () {
  const [lubm, npd] = [await checkedPair("lubm"), await checkedPair("npd")];
  const parts = [await measureCorpus(`LUBM ×${UNIVERSITIES}`, lubm), await measureCorpus("NPD", npd)];
  return { measures: parts.flatMap((part) => part.measures), details: parts.map((part) => part.detail) };
}
