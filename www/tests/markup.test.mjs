import assert from "node:assert/strict";
import { deflateSync } from "node:zlib";
import { PREFIX, pageTest } from "./playground.mjs";

const MARKUP = "<img src=x onerror=alert(1)>";

const WORKSPACE = {
  title: MARKUP,
  files: [
    { name: "database.sql", text: `CREATE TABLE "${MARKUP}" (v TEXT); INSERT INTO "${MARKUP}" VALUES ('${MARKUP}');` },
    { name: "ontology.ttl", text: "<javascript:alert(2)> a <http://www.w3.org/2002/07/owl#Class> ." },
    {
      name: "mapping.obda",
      text: `[MappingDeclaration] @collection [[\nmappingId ${MARKUP}\ntarget <javascript:alert(1)> <urn:says> {v} .\nsource SELECT v FROM "${MARKUP}"\n]]`,
    },
  ],
  queries: [{ name: MARKUP, text: `# ${MARKUP}\nCONSTRUCT WHERE { ?s <urn:says> ?o }` }],
  activeQuery: 0,
  settings: { reasoning: "ql", strategy: "unfold", dialect: "postgresql" },
};

pageTest("markup from a link stays text in every view, and no IRI is a link", async (app) => {
  const shows = async (region, text = MARKUP) => {
    await app.settled();
    assert.ok((await app.region(region).textContent()).includes(text), region);
    assert.equal(
      await app.page.locator("main a:not([href='licences.txt']), main img[src], [href^=javascript]").count(),
      0,
    );
  };
  await app.open(`#v2=${deflateSync(JSON.stringify(WORKSPACE)).toString("base64url")}`);
  assert.deepEqual(await app.ownWorkspaces(), [`${MARKUP} (shared)`]);
  assert.deepEqual(await app.rows(), [["<javascript:alert(1)>", "<urn:says>", MARKUP]]);
  for (const region of ["Query", "SQL", "Steps"]) await shows(region);
  await app.press("Why row 1");
  await shows("Why");
  await app.switchTo("Graph");
  await shows("Answers");
  for (const view of ["Schema", "Tables", "Triples", "Hierarchy"]) {
    await app.tab(view);
    await shows(view, view === "Hierarchy" ? "<javascript:alert(2)>" : MARKUP);
  }
});

pageTest("markup in errors and in the names of files stays text", async (app) => {
  await app.open();
  await app.write("Query", `${PREFIX}SELECT * { ?c :title "${MARKUP}" }`);
  assert.ok((await app.region("Answers").innerText()).includes(MARKUP));
  await app.write("Database", `INSERT INTO "${MARKUP}" VALUES (1);`);
  assert.ok((await app.diagnostics()).join().includes(MARKUP));
  await app.page.locator(".cm-lintRange-error").first().hover();
  assert.ok((await app.page.locator(".cm-tooltip-lint").innerText()).includes(MARKUP));
  assert.equal(await app.page.locator("main img[src]").count(), 0);
  assert.ok((await app.import({ [`${MARKUP}.zip`]: "no zip" })).includes(MARKUP));
});

pageTest("the content security policy admits only the site's own scripts and requests", async (app) => {
  await app.open();
  const policy = await app.page.locator('meta[http-equiv="Content-Security-Policy"]').getAttribute("content");
  for (const directive of [
    "default-src 'none'",
    "script-src 'self' 'wasm-unsafe-eval'",
    "connect-src 'self'",
    "base-uri 'none'",
  ]) {
    assert.ok(policy.split("; ").includes(directive), directive);
  }
});
