import assert from "node:assert/strict";
import { PREFIX, pageTest, sampleFile } from "./playground.mjs";

const verdict = (app) => app.region("PostgreSQL").getByRole("status").textContent();

pageTest(
  "PostgreSQL loads on demand, shows its plan, and follows the query, the strategy and the data",
  async (app) => {
    const requests = [];
    app.page.context().on("request", (request) => requests.push(request.url()));
    await app.open();
    assert.doesNotMatch(requests.join(), /pglite|postgres/);

    await app.press("Run on PostgreSQL");
    assert.match(requests.join(), /pglite/);
    assert.equal(await verdict(app), "PostgreSQL and GlueSQL agree: 18 rows.");
    assert.match(await app.region("PostgreSQL").locator("pre").textContent(), /Scan on staff.*cost=/);
    await app.tab("Rows", app.region("PostgreSQL"));
    assert.deepEqual((await app.rows("PostgreSQL")).sort(), (await app.rows()).sort());

    const query = await app.read("Query");
    await app.write("Query", `${PREFIX}CONSTRUCT { ?d :has [ :part [] ] } { ?d a :Department }`);
    assert.match(await verdict(app), /agree: \d+ triples/);
    await app.write("Query", query);

    await app.switchTo("Views");
    await app.chooseDialect("SQLite");
    assert.match(await verdict(app), /agree: 18 rows/);
    await app.switchTo("Unfold");
    const hire = "INSERT INTO staff VALUES (99, 'New Hire', 'new@example.org', 'lecturer', 1);";
    await app.write("Database", sampleFile("university/database.sql") + hire);
    assert.match(await verdict(app), /agree: 19 rows/);
    await app.write("Query", `${PREFIX}ASK { ?x a :Academic }`);
    assert.match(await verdict(app), /agree: true/);
    await app.write("Query", `${PREFIX}CONSTRUCT { ?d :in ?b } { ?d :building ?b }`);
    assert.match(await verdict(app), /agree: 4 triples/);

    for (const [sample, query] of [
      ["movies", 6],
      ["movies", 8],
      ["semantic-index", 3],
    ]) {
      await app.chooseSample(sample);
      await app.chooseQuery(query);
      assert.match(await verdict(app), /agree/, `${sample} ${query}`);
    }
  },
);

pageTest("a difference from PostgreSQL is shown, and so is its refusal", async (app) => {
  await app.open();
  await app.write("Query", `${PREFIX}SELECT ?d (RAND() AS ?luck) { ?d a :Department }`);
  await app.press("Run on PostgreSQL");
  assert.equal(await verdict(app), "The answers differ: 5 only in PostgreSQL, 5 only in GlueSQL.");
  await app.tab("Only in GlueSQL");
  assert.deepEqual(await app.rows("PostgreSQL"), await app.rows());

  await app.write("Query", sampleFile("university/queries/01-class-hierarchy.rq"));
  const mapping = sampleFile("university/mapping.obda");
  await app.write("Mapping", mapping.replace("SELECT id, name, email,", "SELECT id, no_such(name) AS name, email,"));
  assert.match(await app.region("PostgreSQL").innerText(), /PostgreSQL refuses the SQL: function no_such/);
  await app.write("Mapping", mapping);
  assert.match(await verdict(app), /agree: 18 rows/);
});
