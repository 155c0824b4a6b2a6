import assert from "node:assert/strict";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { resolve } from "node:path";
import { inflateSync } from "node:zlib";
import { strFromU8, unzipSync } from "fflate";
import { pageTest } from "./playground.mjs";

const root = resolve(import.meta.dirname, "../..");
const format = (path) => resolve(root, "tests/data/formats", path);
const allIn = (path) => readdirSync(format(path)).map((name) => format(`${path}/${name}`));
const corpora = resolve(root, process.env.OBDA_CORPORA ?? "../shared/corpora");
const npd = resolve(corpora, "npd");
const lubm = resolve(corpora, "lubm");

/** As the operating system does it, so that folders come as folders. */
async function drop(app, files) {
  const session = await app.page.context().newCDPSession(app.page);
  const data = { items: [], files, dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await session.send("Input.dispatchDragEvent", { type, x: 300, y: 400, data });
  }
  assert.match(await app.page.locator(".notice:not(.progress) p").textContent(), /^Imported as/);
  await app.settled();
  await app.press("Dismiss");
}

async function pasteMapping(app, path) {
  await app.open();
  await app.press("Files");
  await app.press("New workspace");
  await app.write("Mapping", readFileSync(format(path), "utf8"));
}

pageTest("a pasted mapping alone gives SQL, queries to try, and a schema whose key shortens the SQL", async (app) => {
  await pasteMapping(app, "clean/mapping.obda");
  assert.match(await app.sql(), /FROM author/);
  await app.press("Propose");
  assert.match(await app.read("Query"), /OPTIONAL \{ \?subject :price \?price \}/);
  assert.match(await app.sql(), /JOIN/);
  await app.press("Edit the schema");
  const schema = await app.read("Database");
  await app.write("Database", schema.replace("code TEXT", "code TEXT PRIMARY KEY"));
  assert.doesNotMatch(await app.sql(), /JOIN/);
});

pageTest("the query panel is busy while queries are proposed, and a second press adds none", async (app) => {
  await pasteMapping(app, "clean/mapping.obda");
  const busy = await app.page.getByRole("button", { name: "Propose" }).evaluate(async (button) => {
    button.click();
    await Promise.resolve();
    button.click();
    return button.closest("section").getAttribute("aria-busy");
  });
  assert.equal(busy, "true");
  await app.settled();
  const options = await app.page.getByLabel("Example", { exact: true }).locator("option").allTextContents();
  const titles = options.map((option) => option.replace(/^\d+\. /, ""));
  assert.ok(titles.length > 1);
  assert.deepEqual(titles, [...new Set(titles)]);
});

pageTest("the password of an old mapping is in no link and no export", async (app) => {
  await pasteMapping(app, "mapping/old.obda");
  const { buffer } = await app.download("Files", "Export as zip");
  await app.press("Share");
  await app.page.getByText("Link copied.").waitFor();
  const link = inflateSync(Buffer.from((await app.clipboard()).split("=")[1], "base64url")).toString();
  for (const text of [link, strFromU8(unzipSync(buffer)["mapping.obda"])]) {
    assert.match(text, /PrefixDeclaration.*mappingId/s);
    assert.doesNotMatch(text, /not-for-links/);
  }
  assert.match(await app.read("Mapping"), /not-for-links/);
});

pageTest("SQLite, xlsx, a folder of CSV files and imported ontologies give the same answers", async (app) => {
  await app.open();
  await drop(app, [format("clean")]);
  const expected = await app.rows();
  assert.equal(expected.length, 3);
  const rest = [format("clean/mapping.obda"), format("clean/query.rq"), ...allIn("ontology/imports")];
  for (const database of ["library.sqlite", "library.xlsx", "tabs", "semicolons"]) {
    await drop(app, [format(`database/${database}`), ...rest]);
    assert.deepEqual(await app.rows(), expected, database);
  }
  await app.reload();
  assert.deepEqual(await app.rows(), expected);
  const { name, buffer } = await app.download("Files", "Export as zip");
  await app.import({ [name]: buffer });
  assert.deepEqual(await app.rows(), expected);

  await app.editor("Database");
  await app.page.getByLabel("File", { exact: true }).selectOption({ label: "book.csv" });
  await app.write("Database", "code;title;price;author\n1;Edited;2,5;1\n");
  assert.deepEqual((await app.rows())[0].slice(1, 3), ["Edited", "2.5 xsd:decimal"]);
});

pageTest("a database alone gets queries that have answers", async (app) => {
  await app.open();
  await drop(app, [format("database/library.sqlite")]);
  assert.match(await app.read("Query"), /^# The members of/);
  assert.equal((await app.rows()).length, 3);
});

if (existsSync(npd) || process.env.CI) {
  pageTest("NPD's files, dropped on the page, give answers", async (app) => {
    await app.open();
    await drop(
      app,
      ["dump.sql.gz", "mapping.obda", "ontology.owl", "queries"].map((name) => resolve(npd, name)),
    );
    assert.equal(await app.page.getByLabel("Example", { exact: true }).locator("option").count(), 31);
    assert.ok((await app.rows()).length > 5);
  });
}

if (existsSync(lubm) || process.env.CI) {
  pageTest("LUBM's dumps, dropped on the page, give the expected numbers of answers", async (app) => {
    await app.open();
    await drop(
      app,
      ["db", "mapping.obda", "ontology.owl"].map((name) => resolve(lubm, name)),
    );
    const expected = readFileSync(resolve(lubm, "expected.tsv"), "utf8").split("\n");
    for (const name of ["q01", "q03", "q12", "q13"]) {
      await app.write("Query", readFileSync(resolve(lubm, `queries/${name}.rq`), "utf8"));
      const [, rows] = expected.find((line) => line.startsWith(`${name}\t`)).split("\t");
      assert.equal((await app.rows()).length, Number(rows), name);
    }
  });
}
