// Each corpus on PostgreSQL, with our endpoint and Ontop on it. The rows share them, since Ontop is slow to start.
import { assertSame } from "../../../tests/servers/support/answers.mjs";
import { corpus, readText } from "../../../tests/servers/support/corpora.mjs";
import { startObda } from "../../../tests/servers/support/obda.mjs";
import { assertSameAsOntop } from "../../../tests/servers/support/ontop-differences.mjs";
import { startPostgres } from "../../../tests/servers/support/postgres.mjs";
import { scratchFile } from "../../../tests/servers/support/scratch.mjs";
import { startOntop } from "../../ontop/ontop.mjs";
import { lubm, postgresScript } from "./lubm.mjs";

export const UNIVERSITIES = 10;

function withSchema(name) {
  const found = corpus(name);
  return { ...found, dumps: [found.path("schema.sql")], script: () => readText(found.path("schema.sql")) };
}

/** Ontop takes no language tag from a column, so both sides get that mapping once for each language of the queries. */
function withFixedLanguages(mapping) {
  const fixed = (_, id, target, source) =>
    ["de", "en", "fr", "zh"]
      .map((tag) => `${id}-${tag}\n${target}@${tag} .\n${source} where language = '${tag}'`)
      .join("\n\n");
  const pattern = /^(mappingId.*)\r?\n(target.*)@\{language\}.*\r?\n(source.*)/m;
  return scratchFile("mapping.obda", readText(mapping).replace(pattern, fixed));
}

/** `dumps` is what a translation needs on disk. `compare` is there if the corpus has rows. */
export const CORPORA = {
  lubm: { ...lubm, label: "LUBM", script: () => postgresScript(UNIVERSITIES), compare: assertSame },
  npd: {
    ...withSchema("npd"),
    label: "NPD",
    firstQueries: corpus("npd").path("queries"),
    script: () => readText(corpus("npd").path("dump.sql.gz")),
    compare: assertSameAsOntop,
  },
  bsbm: { ...withSchema("bsbm"), label: "BSBM", mapping: withFixedLanguages(corpus("bsbm").mapping) },
  movies: {
    ...withSchema("movies"),
    label: "movies",
    // The schema quotes one name in capitals, which the mapping's unquoted name does not find on PostgreSQL.
    script: () => readText(corpus("movies").path("schema.sql")).replaceAll('"', ""),
  },
};

function once(make) {
  const made = new Map();
  return (key) => (made.has(key) ? made : made.set(key, make(key))).get(key);
}

const postgres = once(startPostgres);

export const databaseOf = once(async (name) => (await postgres()).create(name, CORPORA[name].script()));

/** Ontop on a corpus, and the queries with both statements. They have the same answers, or with no rows, both run. */
export const checkedPair = once(async (name) => {
  const { compare, queries: read } = CORPORA[name];
  const inputs = { ...CORPORA[name], database: await databaseOf(name) };
  const ontop = await startOntop(inputs);
  const obda = await startObda(inputs);
  const queries = [];
  for (const query of read()) {
    const sql = { ours: await obda.sql(query.text), theirs: await ontop.sql(query.text) };
    let rows;
    if (compare) {
      const [ours, theirs] = [await obda.answers(query.text), await ontop.answers(query.text)];
      compare(query.name, ours, theirs);
      rows = ours.results.bindings.length;
    } else {
      inputs.database.psql(`${sql.ours};\n${sql.theirs};`);
    }
    queries.push({ ...query, sql, rows });
  }
  obda.stop();
  return { ...inputs, ontop, queries };
});
