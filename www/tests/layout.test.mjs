import assert from "node:assert/strict";
import { pageTest } from "./playground.mjs";

for (const width of [375, 800, 1200]) {
  pageTest(
    `nothing scrolls sideways or is cut off at ${width} px`,
    async (app) => {
      await app.open();
      await app.chooseSample("inconsistent");
      await app.press("Check consistency");
      await app.write("Query", `SELECT ?x { ?x a ${"long".repeat(60)}:name }`);
      await app.press("Share");
      await app.page.getByText("Link copied").waitFor();
      const overflowing = await app.page
        .locator("html, section, .notice")
        .evaluateAll((boxes) => boxes.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.className));
      assert.deepEqual(overflowing, []);
    },
    { viewport: { width, height: 700 } },
  );
}

pageTest("the Tab key passes through the editors, and the arrow keys choose a step", async (app) => {
  await app.open();
  const stops = [];
  while (stops.length < 40 && !stops.at(-1)?.startsWith("unfold")) {
    await app.page.keyboard.press("Tab");
    stops.push(await app.page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent));
  }
  for (const stop of ["Share", "Query editor", "Copy", "Mapping editor"]) assert.ok(stops.includes(stop), stop);
  await app.page.keyboard.press("ArrowRight");
  assert.ok(await app.page.getByRole("tabpanel", { name: "optimize" }).isVisible());
  await app.page.keyboard.press("Home");
  assert.ok(await app.page.getByRole("tabpanel", { name: "catalog" }).isVisible());
});

pageTest("the colours follow the system's light or dark setting", async (app) => {
  await app.open();
  const red = () => app.page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)));
  assert.ok((await red()) > 200);
  await app.page.emulateMedia({ colorScheme: "dark" });
  assert.ok((await red()) < 50);
});

pageTest("the content security policy admits only the site's own scripts and requests", async (app) => {
  await app.open();
  const policy = await app.page.locator('meta[http-equiv="Content-Security-Policy"]').getAttribute("content");
  for (const directive of ["default-src 'none'", "script-src 'self' 'wasm-unsafe-eval'", "connect-src 'self'"]) {
    assert.ok(policy.split("; ").includes(directive), directive);
  }
});
