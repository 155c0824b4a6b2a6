import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { fixturePath } from "./fixtures.mjs";
import { assertMoreBirds, assertOwls } from "./owls.mjs";
import { PREFIX, pageTest, sampleFile } from "./playground.mjs";

const zipOf = (files) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)])));

pageTest("an export is a zip of ordinary files, and imports as the same workspace", async (app) => {
  const query = `${PREFIX}SELECT ?d { ?d a :Department } # ü 🦉`;
  await app.open();
  await app.chooseQuery(1);
  await app.write("Query", query);
  await app.switchTo("Views");
  const { name, buffer } = await app.download("Files", "Export as zip");
  const files = unzipSync(buffer);
  for (const input of ["database.sql", "ontology.ttl", "mapping.obda", "queries/10-variable-predicate.rq"]) {
    assert.equal(strFromU8(files[input]), sampleFile(`university/${input}`));
  }
  assert.equal(strFromU8(files["queries/02-domain.rq"]), query);
  assert.equal(JSON.parse(strFromU8(files["workspace.json"])).version, 1);

  await app.press("Reset");
  await app.press("Dismiss");
  assert.equal(await app.import({ [name]: buffer }), "Imported as “University 2”.");
  assert.equal(await app.read("Query"), query);
  assert.ok(await app.page.getByRole("radio", { name: "Views" }).isChecked());
  assert.equal((await app.rows()).length, 5);
});

// People keep files like these two: never regenerate them.
pageTest("a zip of version 1 opens whole, beside the edits that are there", async (app) => {
  await app.open();
  await app.write("Query", "# mine");
  await app.import([fixturePath("workspace-v1.zip")]);
  await assertOwls(app);
  await app.chooseSample("university");
  assert.equal(await app.read("Query"), "# mine");
});

pageTest("a zip of version 1 opens with the further files of each input", async (app) => {
  await app.open();
  await app.import([fixturePath("workspace-v1-more.zip")]);
  await assertMoreBirds(app);
});

pageTest("loose files find their places by name and content, in any common encoding", async (app) => {
  await app.open();
  const notice = await app.import({
    "data.sql.gz": gzipSync(Buffer.from("INSERT INTO t VALUES (1, 'Zoë');", "latin1")),
    "schema.sql": Buffer.from("\uFEFFCREATE TABLE t (id INT PRIMARY KEY, name TEXT);\r\n", "utf16le"),
    "rules.ttl": `${PREFIX}PREFIX rr: <http://www.w3.org/ns/r2rml#>
      :m rr:logicalTable [ rr:tableName "t" ] ; rr:subjectMap [ rr:template "urn:x:{id}" ] ;
        rr:predicateObjectMap [ rr:predicate :name ; rr:objectMap [ rr:column "name" ] ] .`,
    "terms.ttl": `${PREFIX}:name <http://www.w3.org/2000/01/rdf-schema#subPropertyOf> :label .`,
    "labels.sparql": `${PREFIX}SELECT ?label { ?x :label ?label }`,
    "notes.txt": "",
  });
  assert.match(notice, /Not used: notes\.txt\.$/);
  assert.deepEqual(await app.rows(), [["Zoë"]]);

  await app.import({
    "terms.ofn": "Ontology(<urn:o> SubClassOf(<urn:A> <urn:B>))",
    "people.nt": "<urn:a> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <urn:A> .",
    "b.rq": "SELECT ?x { ?x a <urn:B> }",
  });
  assert.deepEqual(await app.rows(), [["<urn:a>"]]);
});

pageTest("a file that cannot be imported gets a message with the cause, and changes nothing", async (app) => {
  const manifest = (text) => zipOf({ "q.rq": "ASK {}", "workspace.json": text });
  await app.open();
  for (const [files, message] of [
    [{ "cut.zip": manifest("{}").slice(0, 40) }, /cut\.zip is damaged or cut short/],
    [{ "later.zip": manifest('{"version":3}') }, /newer version/],
    [{ "odd.zip": manifest('{"version":1,"settings":{"reasoning":"dl"}}') }, /workspace\.json.*"dl" is none of/],
    [
      { "many.zip": zipOf(Object.fromEntries(Array.from({ length: 1001 }, (_, n) => [`${n}.rq`, ""]))) },
      /at most 1000/,
    ],
    [{ "photo.png": "" }, /nothing to import/],
    [{ "huge.sql.gz": gzipSync(Buffer.alloc(100_000_001), { level: 1 }) }, /more than 100 MB/],
  ]) {
    assert.match(await app.import(files), message);
  }
  assert.deepEqual(await app.ownWorkspaces(), []);
  assert.equal((await app.rows()).length, 18);
});

pageTest("a file that comes beside an export is used too", async (app) => {
  await app.open();
  const { name, buffer } = await app.download("Files", "Export as zip");
  const extra = Buffer.from("id,name\n1,Rome\n");
  assert.equal(await app.import({ [name]: buffer, "city.csv": extra }), "Imported as “University 2”.");
  const files = unzipSync((await app.download("Files", "Export as zip")).buffer);
  assert.equal(strFromU8(files["database/city.csv"]), extra.toString());
});
