// NPD's queries have the same answers from us on PostgreSQL, from our embedded store and from Ontop.
// The known differences, each with its reason, are in support/ontop-differences.mjs.
import assert from "node:assert/strict";
import { test } from "node:test";
import { startOntop } from "../../benches/ontop/ontop.mjs";
import { assertSame } from "./support/answers.mjs";
import { corporaMissing, corpus, readText } from "./support/corpora.mjs";
import { startObda } from "./support/obda.mjs";
import { assertSameAsOntop, withDistinctPattern } from "./support/ontop-differences.mjs";
import { startPostgres } from "./support/postgres.mjs";

const npd = corpus("npd");
const dump = npd.path("dump.sql.gz");

/** The values that the query sorts by, row by row. Rows that tie may come in any order. */
function sortKeys({ text }, answers) {
  const variables = text.match(/ORDER BY(.*)/s)?.[1].match(/(?<=\?)\w+/g) ?? [];
  return answers.results.bindings.map((row) => variables.map((name) => row[name].value).join("\t"));
}

async function compare(query, reasoning, { live, embedded, ontop }) {
  const [ours, stored, theirs] = await Promise.all([live, embedded, ontop].map((side) => side.answers(query.text)));
  assertSame("PostgreSQL and the embedded store", ours, stored);
  assert.deepEqual(sortKeys(query, stored), sortKeys(query, ours));

  const distinct = reasoning === "certain" && withDistinctPattern(query);
  if (distinct) {
    assert.throws(() => assertSameAsOntop(query.name, ours, theirs), /only in the/, "the listed difference is gone");
  }
  const same = assertSameAsOntop(query.name, ours, distinct ? await ontop.answers(distinct) : theirs);
  assert.deepEqual(sortKeys(query, same), sortKeys(query, ours));
}

test("NPD has the same answers as from Ontop", { skip: corporaMissing }, async (t) => {
  const queries = npd.queries();
  assert.equal(queries.length, 31);
  const postgres = await startPostgres();
  t.after(postgres.stop);
  const database = postgres.create("npd", readText(dump));

  for (const [reasoning, existential] of Object.entries({ ql: false, certain: true })) {
    await t.test(`with existential reasoning ${existential ? "on" : "off"}`, async (t) => {
      async function started(starting) {
        const server = await starting;
        t.after(server.stop);
        return server;
      }
      const sides = {
        live: await started(startObda({ ...npd, reasoning, database })),
        embedded: await started(startObda({ ...npd, reasoning, database: dump })),
        ontop: await started(startOntop({ ...npd, existential, database })),
      };
      for (const query of queries) await t.test(query.name, () => compare(query, reasoning, sides));
    });
  }
});
