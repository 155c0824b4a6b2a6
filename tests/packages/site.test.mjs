import assert from "node:assert/strict";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { PATIENCE_MS, launchChromium, settled } from "../../www/scripts/browser.mjs";
import { DIST, serveSite } from "../../www/scripts/server.mjs";
import { ROOT, emptyFolder } from "./support.mjs";

for (const base of ["/", "/~someone/course.2/playground/"]) {
  test(`a copy of www/dist/ at ${base} answers, links to its licences, and asks for nothing else`, async (context) => {
    const folder = emptyFolder();
    cpSync(DIST, folder, { recursive: true });
    const site = await serveSite({ folder, base });
    context.after(() => site.close());
    const browser = await launchChromium();
    context.after(() => browser.close());
    const page = await browser.newPage();
    page.setDefaultTimeout(PATIENCE_MS);
    const faults = [];
    page.context().on("request", (request) => request.url().startsWith(site.url) || faults.push(request.url()));
    page.context().on("response", (response) => response.ok() || faults.push(response.url()));

    await page.goto(site.url);
    await settled(page);
    assert.match(await page.getByRole("region", { name: "SQL", exact: true }).innerText(), /FROM staff/);
    assert.equal(await page.getByRole("region", { name: "Answers" }).locator("tbody tr").count(), 18);
    assert.deepEqual(faults, []);

    await page.getByRole("link", { name: "Licences" }).click();
    await page.waitForURL(`${site.url}licences.txt`);
    assert.match(await page.locator("body").textContent(), /Permission is hereby granted/);
  });
}

test("the licences cover each dependency of the page, the crates, and the project itself", () => {
  const read = (path) => readFileSync(join(ROOT, path), "utf8");
  const notices = read("www/dist/licences.txt");
  const names = [...Object.keys(JSON.parse(read("www/package.json")).dependencies), "@dagrejs/graphlib", "PostgreSQL,"];
  assert.deepEqual(
    names.filter((name) => !notices.includes(`\n${name} `)),
    [],
  );
  for (const path of ["pkg/THIRD-PARTY-LICENSES.txt", "LICENSE-MIT", "www/node_modules/preact/LICENSE"]) {
    assert.ok(notices.includes(read(path).trim()), path);
  }
});
