import assert from "node:assert/strict";
import { cpSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DIST, serveSite } from "../scripts/server.mjs";
import { PREFIX, eventually, pageTest } from "./playground.mjs";

/** Changes the tagline, and with it the name of the page's script, as a new build would. */
function deployAgain(folder) {
  const script = /index-[\w-]+\.js/.exec(readFileSync(join(folder, "index.html"), "utf8"))[0];
  for (const path of readdirSync(folder, { recursive: true }).filter((name) => /\.(js|html)$/.test(name))) {
    const text = readFileSync(join(folder, path), "utf8")
      .replaceAll(script, "index-second.js")
      .replace("Ask in SPARQL", "Deployed again")
      .replace(/"revision":"\w+"/g, '"revision":"second"');
    rmSync(join(folder, path));
    writeFileSync(join(folder, path.replace(script, "index-second.js")), text);
  }
}

/** A test on a copy of the site, with a server of its own that it can stop. */
function offlineTest(name, body) {
  const visit = async (app) => {
    const folder = mkdtempSync(join(tmpdir(), "obda-site-"));
    cpSync(DIST, folder, { recursive: true });
    const site = await serveSite({ base: "/a/b/", folder });
    try {
      app.url = site.url;
      await app.open();
      await app.page.waitForFunction(() => navigator.serviceWorker.controller?.state === "activated");
      await body(app, { folder, stop: site.close });
    } finally {
      site.close();
      rmSync(folder, { recursive: true });
    }
  };
  pageTest(name, visit, { keepsOffline: true });
}

const cachedFiles = (app) =>
  app.page.evaluate(async () => {
    const stores = await Promise.all((await caches.keys()).map(async (name) => (await caches.open(name)).keys()));
    return stores
      .flat()
      .map(({ url }) => url)
      .join();
  });

offlineTest("after one visit the site works with no server, views that were never opened too", async (app, site) => {
  assert.doesNotMatch(await cachedFiles(app), /pglite/);
  site.stop();
  await app.reload();
  await app.write("Query", `${PREFIX}SELECT ?d { ?d a :Department }`);
  assert.equal((await app.rows()).length, 5);
  assert.equal((await app.download("Files", "Export as zip")).name, "university.zip");
  await app.tab("Schema");
  assert.ok((await app.boxes("tables")).includes("staff"));
});

offlineTest("PostgreSQL works with no server once it has been used", async (app, site) => {
  await app.press("Run on PostgreSQL");
  site.stop();
  await app.reload();
  await app.press("Run on PostgreSQL");
  assert.match(await app.region("PostgreSQL").innerText(), /agree: 18 rows/);
});

offlineTest("an open page offers a new deployment, which then replaces the old one offline", async (app, site) => {
  await app.write("Facts", "# mine");
  deployAgain(site.folder);
  await app.page.evaluate(() => dispatchEvent(new Event("focus")));
  await app.page.getByRole("button", { name: "Reload" }).click();
  await app.page.getByText("Deployed again").waitFor();
  await app.settled();
  await eventually(async () =>
    assert.deepEqual((await cachedFiles(app)).match(/index-[\w-]+\.js/g), ["index-second.js"]),
  );

  site.stop();
  await app.reload();
  assert.ok(await app.page.getByText("Deployed again").isVisible());
  assert.equal(await app.read("Facts"), "# mine");
  assert.equal(await app.page.getByText("A new version").count(), 0);
});

offlineTest("one reload brings a new deployment", async (app, site) => {
  deployAgain(site.folder);
  await app.reload();
  assert.ok(await app.page.getByText("Deployed again").isVisible());
  assert.equal((await app.rows()).length, 18);
});
