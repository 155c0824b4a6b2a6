// A program as a user wrote it against the first release. It must compile and run as it is, so do not adapt it to a
// change of the package.

import init, { Engine, convertMapping, recognize, rules } from "obda-playground";
import type { Diagnostic, Inputs, JsonResults, ObdaError, Options, SourceFile, Step } from "obda-playground";

function expect<T>(found: T, expected: T): void {
  if (JSON.stringify(found) !== JSON.stringify(expected)) {
    throw new Error(`${JSON.stringify(found)} is not ${JSON.stringify(expected)}`);
  }
}

const database: SourceFile = {
  name: "database.sql",
  content: new TextEncoder().encode(`
CREATE TABLE staff (id INT PRIMARY KEY, name TEXT NOT NULL, job TEXT);
INSERT INTO staff VALUES (1, 'Ada', 'professor'), (2, 'Ben', 'porter');`),
};

const ontology: SourceFile = {
  name: "ontology.ttl",
  content: `
@prefix : <http://example.org/> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
:Professor rdfs:subClassOf :Academic .
:Academic owl:disjointWith :Student .`,
};

const mapping: SourceFile = {
  name: "mapping.obda",
  content: `
[PrefixDeclaration]
: http://example.org/

[MappingDeclaration] @collection [[
mappingId professors
target    :staff/{id} a :Professor ; :name {name} .
source    SELECT id, name FROM staff WHERE job = 'professor'
]]`,
};

const inputs: Inputs = { database: [database], ontology: [ontology], mapping: [mapping] };
const academics = "PREFIX : <http://example.org/> SELECT ?name { ?person a :Academic ; :name ?name }";

const names = (answers?: JsonResults) => answers?.results?.bindings.map((row) => row.name.value);
const isError = (diagnostic: Diagnostic) => diagnostic.severity === "error";
const isRefusal = (error: unknown): error is ObdaError => error instanceof Error && error.name === "ObdaError";

function answer(engine: Engine): void {
  expect(engine.query(academics).head.vars, ["name"]);
  expect(names(engine.query(academics)), ["Ada"]);
  expect(names(engine.query(academics, { reasoning: "none" })), []);
  expect(engine.query("ASK { ?s ?p 'Ada' }", null).boolean, true);
  expect(engine.queryAs(academics, "csv"), "name\r\nAda\r\n");

  const without = rules().map((rule) => rule.name);
  const options: Options = { reasoning: "certain", strategy: "views", without, timeout: 600, maxRows: 1000 };
  expect(names(engine.query(academics, options)), ["Ada"]);
}

function write(engine: Engine): void {
  const translation = engine.translate(academics, { dialect: "sqlite", kinds: true });
  expect(translation.sql.includes("name kind"), true);
  expect(translation.variables, ["name"]);
  expect(engine.views().includes("CREATE VIEW"), true);
  expect(engine.dump("postgresql").includes("'Ben'"), true);
  expect(engine.materialize("ntriples").includes("<http://example.org/Academic>"), true);
}

function explain(engine: Engine): void {
  const explanation = engine.explain(academics);
  expect(names(explanation.answers), ["Ada"]);
  expect(explanation.patterns.length, 2);
  const optimize: Step | undefined = explanation.steps.find((step) => step.id === "optimize");
  expect(optimize?.phase, "query");
  expect(optimize?.runnable, true);
  expect(names(engine.runStep(academics, "unfold")), ["Ada"]);

  expect(engine.inferredAnswers(academics), [0]);
  expect(engine.whyAnswer(academics, 0).supports[0].rows[0].table, "staff");
  expect(engine.whyEmpty("SELECT * { ?s a <http://example.org/Student> }")?.cause, "unmapped");
}

function lookAtTheInputs(engine: Engine): void {
  expect(engine.diagnostics().filter(isError), []);
  const { terms, tables, mappings } = engine.overview();
  expect(terms.find((term) => term.iri.endsWith("Academic"))?.mapped, "by-reasoning");
  expect(tables[0].keys, [["id"]]);
  expect(mappings[0].id, "professors");
  expect(engine.select("SELECT name FROM staff", 1, 10).rows, [["Ben"]]);
  expect(engine.mappingTriples(0, 10).results?.bindings.length, 2);
  for (const proposal of engine.proposeQueries()) engine.query(proposal.text);
}

function refusalOf(engine: Engine, query: string): Diagnostic | undefined {
  try {
    engine.query(query);
    return undefined;
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return error.diagnostics[0];
  }
}

function findAViolation(): void {
  const facts = [{ name: "facts.ttl", content: "<staff/1> a <Student> ." }];
  const validation = new Engine({ ...inputs, facts, baseIri: "http://example.org/" }).validate();
  expect(validation.consistent, false);
  expect(validation.violations[0].individuals.length, 1);
}

function startFromOneInput(): void {
  const { files } = recognize([{ name: "unnamed", content: convertMapping(mapping, "r2rml") }]);
  expect(files[0].role, "mapping");
  expect(files[0].syntax, "r2rml");
  expect(new Engine({ files }).inferredSchema()?.includes("staff"), true);

  const city = new Engine({ files: [{ name: "city.csv", content: "id,name\n1,Rome\n" }] });
  expect(city.bootstrap("http://example.org/", "obda").mapping.includes("city"), true);
}

await init();
const engine = new Engine(inputs);
answer(engine);
write(engine);
explain(engine);
lookAtTheInputs(engine);
expect(refusalOf(engine, "SELECT * { ?s ?p }")?.code, "sparql-syntax");
engine.free();
findAViolation();
startFromOneInput();
console.log("done");
