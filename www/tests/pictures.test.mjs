import assert from "node:assert/strict";
import { PREFIX, pageTest, sampleFile } from "./playground.mjs";

const details = (app) => app.page.getByRole("group", { name: "Details" }).innerText();

pageTest("the hierarchy tells inferred edges and unmapped terms apart, and follows the ontology", async (app) => {
  await app.open();
  await app.tab("Hierarchy");
  const dashed = app.page.locator('.arrow[data-dashed="true"]');
  assert.ok((await app.boxes("classes", ".solid")).includes(":Professor"));
  assert.ok((await app.boxes("classes", ".plain")).includes(":Academic"));
  assert.deepEqual([await app.boxes("classes", ".hollow"), await dashed.count()], [[], 0]);

  const dean = ":Dean rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :teaches ; owl:someValuesFrom owl:Thing ] .";
  await app.write("Ontology", sampleFile("university/ontology.ttl") + dean);
  assert.deepEqual([await app.boxes("classes", ".hollow"), await dashed.count()], [[":Dean"], 1]);
  await app.page.locator(".box", { hasText: ":Dean" }).click();
  assert.match(await details(app), /:Dean is unmapped[^]*:Teacher inferred from ontology\.ttl:\d+/);

  await app.switchTo("Properties");
  await app.choose(":taughtBy");
  assert.match(await details(app), /the inverse of :teaches/);
  assert.deepEqual(await app.boxes("properties", '[data-lit="true"]'), [":taughtBy"]);
});

pageTest("the hierarchy is busy until it has followed a switch of the reasoning", async (app) => {
  await app.open();
  await app.tab("Hierarchy");
  await app.page.evaluate(() => {
    const { postMessage } = Worker.prototype;
    Worker.prototype.postMessage = function (request) {
      const send = () => postMessage.call(this, request);
      if (request.name === "overview") window.release = send;
      else send();
    };
  });
  await app.page.getByRole("radio", { name: "None" }).check();
  await app.page.waitForFunction(() => "release" in window);
  assert.equal(await app.region("Hierarchy").getAttribute("aria-busy"), "true");
  await app.page.evaluate(() => window.release());
  assert.ok((await app.boxes("classes", ".hollow")).includes(":Academic"));
});

pageTest("a large hierarchy is drawn a neighbourhood at a time, or whole", async (app) => {
  const axioms = Array.from({ length: 340 }, (_, index) => `:C${index + 1} rdfs:subClassOf :C${index >> 2} .`);
  await app.open();
  await app.tab("Hierarchy");
  await app.write("Ontology", `${PREFIX}PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>\n${axioms.join("\n")}`);
  assert.ok((await app.boxes("classes")).length <= 40);
  await app.page.getByRole("searchbox").fill("c340");
  await app.page.keyboard.press("Enter");
  assert.deepEqual(await app.boxes("classes"), [":C0 +3", ":C20 +3", ":C340", ":C4 +3", ":C84 +3"]);

  await app.page.getByRole("radio", { name: /^All/ }).check();
  assert.ok((await app.boxes("classes")).length > 340);
  const height = async () => (await app.page.locator(".figure").boundingBox()).height;
  assert.ok((await height()) > 900);
  await app.press("Fit");
  assert.ok((await height()) < 900);
});

pageTest("the schema shows tables, keys and foreign keys", async (app) => {
  await app.open();
  await app.tab("Schema");
  assert.deepEqual(await app.boxes("tables"), ["courses", "departments", "enrolments", "loans", "staff", "students"]);
  assert.equal(await app.page.locator(".arrow").count(), 8);
  await app.choose("staff");
  assert.deepEqual(await app.page.locator('.box[data-lit="true"] [data-strong="true"]').allTextContents(), [
    "idkey",
    "emailkey",
  ]);
  assert.match(await details(app), /\(id\), \(email\)[^]*\(department_id\) → departments\(id\)[^]*NOT NULL/);
});

pageTest("the query is a graph, with each tree witness beside the anonymous part that it matches", async (app) => {
  await app.open();
  await app.chooseSample("tree-witnesses");
  await app.tab("Graph", await app.step("rewrite"));
  assert.deepEqual(await app.boxes("The query"), ["?x", "?y", "?z"]);
  const witnesses = [];
  for (const number of ["1", "2", "3"]) {
    await app.switchTo(number);
    const inside = await app.boxes("The query", '[data-lit="true"]');
    assert.deepEqual(await app.boxes("anonymous", '[data-lit="true"]'), inside);
    witnesses.push(inside.join());
  }
  assert.deepEqual(witnesses.sort(), ["?y", "?y,?z", "?z"]);
});

pageTest("CONSTRUCT results are a graph, in a panel that can fill the window", async (app) => {
  await app.open();
  await app.write(
    "Query",
    `${PREFIX}CONSTRUCT { ?c :by ?t ; :title "Databases" } { ?t :teaches ?c . ?c :title "Databases" }`,
  );
  const teacher = (await app.rows()).find(([, predicate]) => predicate === ":by")[2];
  await app.switchTo("Graph");
  assert.deepEqual(await app.boxes("triples"), ['"Databases"', "course:1", teacher]);
  assert.deepEqual((await app.page.locator(".arrow").allTextContents()).sort(), [":by", ":title"]);

  await app.region("Answers").getByRole("button", { name: "Enlarge panel" }).click();
  assert.ok((await app.region("Answers").boundingBox()).width > 1400);
  await app.press("Shrink panel");
  assert.ok(await app.region("Query").isVisible());
});
