import assert from "node:assert/strict";
import { PREFIX, pageTest, sampleFile } from "./playground.mjs";

pageTest("ASK gives a verdict and CONSTRUCT gives triples", async (app) => {
  await app.open();
  await app.write("Query", `${PREFIX}ASK { ?x a :Academic }`);
  assert.match(await app.region("Answers").innerText(), /true/);
  await app.write("Query", `${PREFIX}ASK { ?x a :Academic, :Course }`);
  assert.match(await app.region("Answers").innerText(), /false/);
  await app.write("Query", `${PREFIX}CONSTRUCT { ?c a :Best } { ?c :title "Databases" }`);
  assert.deepEqual(await app.rows(), [["course:1", "rdf:type", ":Best"]]);
  assert.equal(await app.region("Answers").getByRole("status").textContent(), "1 triple");
});

pageTest("literals show their language or datatype", async (app) => {
  await app.open();
  await app.write("Facts", `${PREFIX}:it :says "oui"@fr ; :counts 7 .`);
  await app.write("Query", `${PREFIX}SELECT ?word ?number ?constructor { :it :says ?word ; :counts ?number }`);
  assert.deepEqual(await app.rows(), [["oui @fr", "7 xsd:integer", "unbound"]]);
});

pageTest("markup in data and in errors stays text, and no IRI is a link", async (app) => {
  const markup = "<img src=x onerror=alert(1)>";
  await app.open();
  await app.write("Facts", `${PREFIX}<javascript:alert(1)> :says "${markup}" .`);
  await app.write("Query", `${PREFIX}SELECT ?s ?o { ?s :says ?o FILTER (?o = "${markup}") }`);
  assert.deepEqual(await app.rows(), [["<javascript:alert(1)>", markup]]);
  await app.write("Database", `INSERT INTO "${markup}" VALUES (1);`);
  assert.ok((await app.diagnostics()).join().includes(markup));
  assert.equal(await app.page.locator("main a, main img[src]").count(), 0);
});

pageTest("100,000 answers come a page at a time", async (app) => {
  await app.open();
  await app.write("Facts", `${PREFIX}:it :digit 0, 1, 2, 3, 4, 5, 6, 7, 8, 9 .`);
  await app.write("Query", `${PREFIX}SELECT ?a ?b ?c ?d ?e { :it :digit ?a, ?b, ?c, ?d, ?e } ORDER BY ?a ?b ?c ?d ?e`);
  const numbers = async () => (await app.rows()).map((row) => Number(row.map((cell) => cell[0]).join("")));
  const hundredFrom = (first) => Array.from({ length: 100 }, (_, index) => first + index);

  assert.equal(await app.region("Answers").getByRole("status").textContent(), "100,000 rows");
  assert.deepEqual(await numbers(), hundredFrom(0));
  await app.press("Next page");
  assert.deepEqual(await numbers(), hundredFrom(100));
  await app.press("Last page");
  assert.deepEqual(await numbers(), hundredFrom(99_900));
  await app.write("Query", `${PREFIX}SELECT ?a { :it :digit ?a }`);
  assert.equal((await app.rows()).length, 10);
});

pageTest("a query that the dialect cannot express still has answers", async (app) => {
  await app.open();
  await app.write("Query", `${PREFIX}SELECT (SHA1(?name) AS ?hash) { ?x a :Academic ; :name ?name }`);
  assert.equal((await app.rows()).length, 18);
  assert.match(await app.sql(), /^-- Only a part of the query: PostgreSQL cannot express SHA1\.[^]*FROM staff/);
  assert.match((await app.diagnostics()).join(), /^warning: PostgreSQL cannot express SHA1/);
});

pageTest("a source that the embedded store cannot run still has SQL", async (app) => {
  await app.open();
  const mapping = sampleFile("university/mapping.obda");
  await app.write("Mapping", mapping.replace("SELECT id, name, email,", "SELECT id, soundex(name) AS name, email,"));
  assert.match(await app.sql(), /soundex/);
  assert.match(await app.region("Answers").innerText(), /cannot run the query/);
  assert.match(await app.region("Query").innerText(), /error: .*soundex/);
});

pageTest("what the engine quotes in backticks shows as code", async (app) => {
  await app.open();
  await app.chooseQuery(8);
  const step = await app.step("optimize");
  assert.deepEqual(await step.locator(".step-summary code").allTextContents(), ["loans"]);
  await step.getByRole("tab", { name: "Rules fired" }).click();
  assert.ok((await step.locator("summary .quoted").count()) > 0);
  assert.doesNotMatch(await step.innerText(), /`/);
});
