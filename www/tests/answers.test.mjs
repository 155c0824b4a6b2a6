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

pageTest("100,000 answers scroll and sort with only a few rows drawn", async (app) => {
  await app.open();
  await app.write("Facts", `${PREFIX}:it :digit 0, 1, 2, 3, 4, 5, 6, 7, 8, 9 .`);
  await app.write("Query", `${PREFIX}SELECT ?a ?b ?c ?d ?e { :it :digit ?a, ?b, ?c, ?d, ?e } ORDER BY ?a ?b ?c ?d ?e`);
  const numbers = async () => (await app.rows()).map((row) => Number(row.map((cell) => cell[0]).join("")));

  assert.equal(await app.region("Answers").getByRole("status").textContent(), "100,000 rows");
  assert.deepEqual((await numbers()).slice(0, 3), [0, 1, 2]);
  await app.page.getByRole("button", { name: "Why row 1", exact: true }).press("End");
  await app.page.locator('[aria-label="Why row 100000"]:focus').waitFor();
  assert.deepEqual((await numbers()).slice(-2), [99_998, 99_999]);
  assert.ok((await numbers()).length < 100);

  await app.region("Answers").locator(".scroll").hover();
  await app.page.mouse.wheel(0, -29 * 50_000);
  await app.page.getByRole("button", { name: "Why row 50000", exact: true }).waitFor();
  assert.ok((await numbers()).includes(49_999));

  await app.press("?e");
  await app.page.getByRole("button", { name: "Why row 1", exact: true }).waitFor();
  assert.deepEqual((await numbers()).slice(0, 3), [0, 10, 20]);
  await app.write("Query", `${PREFIX}SELECT ?a { :it :digit ?a }`);
  assert.equal((await app.rows()).length, 10);
});

pageTest("a heading sorts up, then down, then not at all", async (app) => {
  await app.open();
  await app.write("Query", `SELECT ?x { VALUES ?x { 10 UNDEF "pear" -2.5 "Apple" 9 } }`);
  const column = async () => (await app.rows()).map(([cell]) => cell.split(" ")[0]);
  const [unsorted, ascending] = [await column(), ["-2.5", "9", "10", "Apple", "pear", "unbound"]];
  for (const expected of [ascending, ascending.toReversed(), unsorted]) {
    await app.press("?x");
    assert.deepEqual(await column(), expected);
  }
});

pageTest("the answers that need reasoning are marked, in any order", async (app) => {
  await app.open();
  await app.write("Facts", `${PREFIX}:zoe a :Academic ; :name "Zoë" .`);
  const unmarked = () =>
    app.region("Answers").locator("tbody tr:not(:has([aria-label=Inferred])) td:first-child").allTextContents();
  assert.match(await app.region("Answers").innerText(), /18 exist only through reasoning/);
  assert.deepEqual(await unmarked(), [":zoe"]);
  await app.press("?name");
  await app.press("?name");
  assert.deepEqual(await unmarked(), [":zoe"]);
  await app.switchTo("None");
  assert.match(await app.region("Answers").innerText(), /No answer needs reasoning/);
});

pageTest("the answers download in the W3C's formats, and a graph as Turtle", async (app) => {
  const text = async (format) => (await app.download("Download", format)).buffer.toString();
  await app.open();
  await app.write("Query", `${PREFIX}SELECT ?c ?title { ?c :title ?title FILTER (?title = "Databases") }`);
  assert.equal(await text("CSV"), "c,title\r\nhttp://example.org/course/1,Databases\r\n");
  assert.equal(await text("TSV"), '?c\t?title\n<http://example.org/course/1>\t"Databases"\n');
  assert.deepEqual(JSON.parse(await text("JSON")).results.bindings, [
    { c: { type: "uri", value: "http://example.org/course/1" }, title: { type: "literal", value: "Databases" } },
  ]);
  assert.match(await text("Turtle"), /"Clara Halloran"/);

  await app.write("Query", `${PREFIX}CONSTRUCT { ?c a :Best } { ?c :title "Databases" }`);
  const { name, buffer } = await app.download("Download", "Turtle");
  assert.equal(name, "answers.ttl");
  assert.match(buffer.toString(), /course[/:]1>? a .*Best/);
  assert.doesNotMatch(buffer.toString(), /Clara/);
  assert.match(await text("CSV"), /^subject,predicate,object\r\nhttp:/);
});

pageTest("the CSV for spreadsheets holds no formula, and the W3C's CSV stays exact", async (app) => {
  await app.open();
  await app.write("Query", String.raw`SELECT ?x { VALUES ?x { "=1+1" " @SUM(A1)" "a;-1+2" "b\n+c" "say \"é\"" -7 } }`);
  const { buffer } = await app.download("Download", "CSV for spreadsheets");
  assert.deepEqual(
    buffer.toString().trimEnd().split("\r\n").sort(),
    ['\uFEFF"x"', `"'=1+1"`, `"' @SUM(A1)"`, `"a;'-1+2"`, `"b\n'+c"`, '"say ""é"""', "-7"].sort(),
  );
  assert.match((await app.download("Download", "CSV")).buffer.toString(), /^=1\+1\r$/m);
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
  assert.ok((await step.locator(".step-summary code").allTextContents()).includes("loans"));
  assert.doesNotMatch(await step.innerText(), /`/);
});
