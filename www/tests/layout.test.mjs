import assert from "node:assert/strict";
import { join } from "node:path";
import axe from "axe-core";
import { overflowing } from "./overflow.mjs";
import { pageTest } from "./playground.mjs";
import { everyView } from "./views.mjs";

async function seriousFindings(page) {
  if (!(await page.evaluate("'axe' in window"))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"], preload: false }));
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) => nodes.map(({ target, failureSummary }) => `${id} at ${target}: ${failureSummary}`));
}

/** With SCREENSHOTS set to a folder, each view is saved there too, for a person to look at. */
const folder = process.env.SCREENSHOTS;

for (const [width, colorScheme, audited] of [
  [1440, "light", true],
  [375, "dark", true],
  [800, "light", false],
  [1200, "dark", false],
]) {
  pageTest(
    `at ${width} px no view scrolls sideways${audited ? `, and axe finds nothing serious in ${colorScheme}` : ""}`,
    async (app) => {
      const faults = [];
      for await (const view of everyView(app)) {
        const found = [...(await overflowing(app.page)), ...(audited ? await seriousFindings(app.page) : [])];
        faults.push(...found.map((fault) => `${view}: ${fault}`));
        for (const scheme of folder ? ["dark", "light"] : []) {
          await app.page.emulateMedia({ colorScheme: scheme });
          await app.page.screenshot({ path: join(folder, `${width}-${scheme}-${view}.png`), fullPage: true });
          await app.page.emulateMedia({ colorScheme });
        }
      }
      assert.deepEqual(faults, []);
    },
    { viewport: { width, height: 900 }, colorScheme },
  );
}

pageTest("the colours follow the system's light or dark setting", async (app) => {
  await app.open();
  const red = () => app.page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)));
  assert.ok((await red()) > 200);
  await app.page.emulateMedia({ colorScheme: "dark" });
  assert.ok((await red()) < 50);
});
