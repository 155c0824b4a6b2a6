import assert from "node:assert/strict";
import { PREFIX, pageTest } from "./playground.mjs";

const QUERY = `${PREFIX}SELECT ?name { ?x a :Academic ; :name ?name FILTER (?name != "O'Neil\\\\" && REGEX(?name, "^[A-C]")) }`;

for (const [dialect, operator] of [
  ["MySQL", /REGEXP '/],
  ["DuckDB", /REGEXP_MATCHES\(/],
  ["Spark SQL", /RLIKE '/],
]) {
  pageTest(`${dialect} has its own SQL, in colour, and outlasts a reload, a link and a zip`, async (app) => {
    await app.open();
    await app.write("Query", QUERY);
    const rows = await app.rows();
    await app.chooseDialect(dialect);
    const sql = await app.sql();
    assert.match(sql, operator);
    assert.deepEqual(await app.rows(), rows);
    const tokens = (kind) => app.region("SQL").locator(`.token-${kind}`).allTextContents();
    assert.ok((await tokens("keyword")).includes("WHERE"));
    // It follows a string with a quote and a backslash, which each dialect writes in its own way.
    assert.ok((await tokens("literal")).includes("'^[A-C]'"));

    const assertKept = async () => assert.deepEqual([await app.dialect(), await app.sql()], [dialect, sql]);
    await app.reload();
    await assertKept();
    const { name, buffer } = await app.download("Files", "Export as zip");
    await app.press("Share");
    await app.page.getByText("Link copied").waitFor();
    const { hash } = new URL(await app.clipboard());
    await app.press("Reset");
    await app.saved();
    await app.page.goto("about:blank");
    await app.open(hash);
    await assertKept();
    await app.chooseDialect("PostgreSQL");
    await app.import({ [name]: buffer });
    await assertKept();
  });
}
