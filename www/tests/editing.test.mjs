import assert from "node:assert/strict";
import { PREFIX, eventually, pageTest, sampleFile } from "./playground.mjs";

const MAPPING = sampleFile("university/mapping.obda");
const DEPARTMENTS = `${PREFIX}SELECT ?d ?building { ?d a :Department OPTIONAL { ?d :building ?building } } ORDER BY ?d`;

const unfolded = async (app) => (await app.step("unfold")).locator("pre").textContent();

pageTest("the page opens with every region filled", async (app) => {
  await app.open();
  assert.match(await app.region("Query").innerText(), /\?person a :Academic/);
  assert.deepEqual(
    await app.region("Steps").locator(".step-name").allTextContents(),
    "catalog classify normalize saturate compact parse ground rewrite translate unfold optimize sql execute".split(" "),
  );
  assert.match(await app.sql(), /SELECT[^]*staff/);
  assert.equal((await app.rows()).length, 18);
});

pageTest("editing the query changes the steps, the SQL and the answers", async (app) => {
  await app.open();
  assert.doesNotMatch(await unfolded(app), /departments.*building|building.*departments/);
  await app.write("Query", DEPARTMENTS);
  assert.match(await unfolded(app), /building/);
  assert.match(await app.sql(), /departments/);
  assert.deepEqual(await app.rows(), [
    ["department:1", "North Hall"],
    ["department:2", "North Hall"],
    ["department:3", "Glasshouse"],
    ["department:4", "Old Library"],
    ["department:5", "unbound"],
  ]);
});

pageTest("editing the mapping changes the steps, the SQL and the answers", async (app) => {
  await app.open();
  assert.doesNotMatch(await unfolded(app), /technician/);
  await app.write("Mapping", MAPPING.replace("job = 'lecturer'", "job = 'technician'"));
  assert.match(await unfolded(app), /technician/);
  assert.match(await app.sql(), /'technician'/);
  assert.equal((await app.rows()).length, 14);
});

pageTest("the database, the ontology and the facts each reach the answers", async (app) => {
  await app.open();
  const row = "INSERT INTO staff VALUES (99, 'New Hire', 'new@example.org', 'lecturer', 1);";
  await app.write("Database", sampleFile("university/database.sql") + row);
  assert.equal((await app.rows()).length, 19);
  await app.write("Ontology", `${sampleFile("university/ontology.ttl")}:Technician rdfs:subClassOf :Academic .`);
  assert.equal((await app.rows()).length, 25);
  await app.write("Facts", `${PREFIX}:guest a :Professor ; :name "A Guest" .`);
  assert.deepEqual(
    (await app.rows()).filter(([person]) => person === ":guest"),
    [[":guest", "A Guest"]],
  );
});

pageTest("the mapping can change its syntax", async (app) => {
  await app.open();
  await app.page.getByLabel("Syntax").selectOption("R2RML");
  await app.write(
    "Mapping",
    `${PREFIX}PREFIX rr: <http://www.w3.org/ns/r2rml#>
     :map rr:logicalTable [ rr:tableName "departments" ] ;
       rr:subjectMap [ rr:template "http://example.org/d/{id}" ; rr:class :Professor ] ;
       rr:predicateObjectMap [ rr:predicate :name ; rr:objectMap [ rr:column "code" ] ] .`,
  );
  assert.deepEqual((await app.rows()).sort()[0], ["<http://example.org/d/1>", "CS"]);
});

pageTest("the switches set the reasoning, the strategy and the dialect", async (app) => {
  await app.open();
  const rows = (await app.rows()).sort();
  const postgresql = await app.sql();

  await app.switchTo("Views");
  assert.notEqual(await app.sql(), postgresql);
  assert.deepEqual((await app.rows()).sort(), rows);
  assert.match(await app.region("SQL").textContent(), /CREATE VIEW/);

  await app.switchTo("Unfold");
  await app.switchTo("None");
  assert.match(await app.region("Answers").innerText(), /Nothing matches/);

  await app.write("Query", `${PREFIX}SELECT ?name { ?x :name ?name FILTER CONTAINS(?name, "a") } ORDER BY ?name`);
  const before = await app.sql();
  await app.chooseDialect("SQLite");
  assert.notEqual(await app.sql(), before);
  await app.press("Copy");
  await eventually(async () => assert.equal(await app.clipboard(), await app.sql()));
});

pageTest("each language has its colours", async (app) => {
  await app.open();
  for (const [editor, token, text] of [
    ["Query", "variable", "?person"],
    ["Ontology", "name", ":Person"],
    ["Mapping", "variable", "{id}"],
    ["Mapping", "keyword", "SELECT"],
    ["Database", "keyword", "CREATE"],
  ]) {
    const tokens = (await app.editor(editor)).locator(`.token-${token}`);
    // An editor parses for a few milliseconds as it opens, and leaves the rest until the browser is idle.
    await eventually(async () => assert.ok((await tokens.allTextContents()).includes(text), text));
  }
});

/** Types at the end of an editor, picks a completion, and gives the editor's text. */
async function complete(app, editor, typed, wanted) {
  await (await app.editor(editor)).press("ControlOrMeta+End");
  await app.page.keyboard.type(typed);
  await app.page
    .locator(".cm-tooltip-autocomplete:not(.cm-tooltip-autocomplete-disabled)")
    .getByText(wanted, { exact: true })
    .click();
  return app.read(editor);
}

pageTest("the query completes classes, properties and prefixes, and declares a prefix that it lacks", async (app) => {
  await app.open();
  await app.write("Query", "# Title\nSELECT * { ?x a ");
  assert.equal(await complete(app, "Query", ":Lect", ":Lecturer"), `# Title\n${PREFIX}SELECT * { ?x a :Lecturer`);
  assert.equal(
    await complete(app, "Query", " ; :teac", ":teaches"),
    `# Title\n${PREFIX}SELECT * { ?x a :Lecturer ; :teaches`,
  );
  await app.write("Query", "");
  const declaration = "staff: <http://example.org/staff/>";
  assert.equal(await complete(app, "Query", "PREFIX sta", declaration), `PREFIX ${declaration}`);
});

pageTest("the mapping and the ontology complete tables, columns and terms", async (app) => {
  await app.open();
  await app.write("Mapping", MAPPING.replace(/\]\]\s*$/, "\nmappingId more\ntarget "));
  await complete(app, "Mapping", "staff:{teacher_i", "teacher_id");
  await complete(app, "Mapping", "} a :Teach", ":Teacher");
  const mapping = await complete(app, "Mapping", " .\nsource SELECT * FROM cours", "courses");
  assert.ok(
    mapping.endsWith("target staff:{teacher_id} a :Teacher .\nsource SELECT * FROM courses"),
    mapping.slice(-99),
  );
  assert.match(await complete(app, "Ontology", ":Dean rdfs:subClassOf :Prof", ":Professor"), /subClassOf :Professor$/);
});

pageTest("a new workspace starts from nothing, and takes more queries", async (app) => {
  await app.open();
  await app.press("Files");
  await app.press("New workspace");
  await app.write("Database", "CREATE TABLE t (id INT PRIMARY KEY); INSERT INTO t VALUES (7);");
  assert.equal((await app.rows()).length, 2);
  await app.press("New query");
  await app.write("Query", "ASK { ?s ?p 7 }");
  assert.match(await app.region("Answers").innerText(), /true/);
  await app.chooseQuery(0);
  assert.equal((await app.rows()).length, 2);
  assert.ok(await app.page.getByRole("button", { name: "Reset" }).isDisabled());
});

pageTest("edits outlast a visit to another query or sample, and Reset can be undone", async (app) => {
  await app.open();
  const mapping = MAPPING.replace("'lecturer'", "'technician'");
  await app.write("Query", DEPARTMENTS);
  await app.write("Mapping", mapping);
  await app.press("Next example");
  assert.equal(await app.read("Query"), sampleFile("university/queries/02-domain.rq"));
  await app.chooseSample("movies");
  assert.equal(await app.read("Mapping"), sampleFile("movies/mapping.ttl"));
  await app.chooseSample("university");
  await app.chooseQuery(0);
  assert.equal(await app.read("Query"), DEPARTMENTS);
  assert.equal(await app.read("Mapping"), mapping);

  await app.press("Reset");
  assert.equal(await app.read("Mapping"), MAPPING);
  assert.equal((await app.rows()).length, 18);
  await app.switchTo("Views");
  await app.press("Undo");
  assert.equal(await app.read("Query"), DEPARTMENTS);
  assert.equal(await app.read("Mapping"), mapping);
});

pageTest("the settings in a query's comments follow their edits, and a remark is none", async (app) => {
  await app.open();
  const isOnViews = () => app.page.getByRole("radio", { name: "Views" }).isChecked();
  await app.write("Query", `# strategy: views\n# without: merge-self-join\n${DEPARTMENTS}`);
  assert.match(await app.region("Query").innerText(), /there is no rule "merge-self-join"/);
  assert.ok(await isOnViews());
  await app.write("Query", `# without: a salary\n${DEPARTMENTS}`);
  assert.doesNotMatch(await app.region("Query").innerText(), /there is no rule/);
  assert.ok(!(await isOnViews()));
});
