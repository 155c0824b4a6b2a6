import assert from "node:assert/strict";
import { PREFIX, eventually, pageTest } from "./playground.mjs";

const QUERY = `${PREFIX}SELECT * {\n  ?teacher a :Academic .\n  ?course :taughtBy ?teacher .\n}`;

async function click(app, editor, text) {
  await (await app.editor(editor)).getByText(text, { exact: true }).first().click();
}

pageTest("a pattern lights its mappings, its axioms and its SQL", async (app) => {
  await app.open();
  await app.write("Query", QUERY);
  assert.equal(await app.page.locator(".lit").count(), 0);

  await click(app, "Query", ":Academic");
  await app.region("SQL").locator(".lit").first().waitFor();
  assert.match(await app.lit("Query"), /:Academic/);
  assert.doesNotMatch(await app.lit("Query"), /:taughtBy/);
  assert.match(await app.lit("Inputs"), /professors[^]*lecturers/);
  assert.doesNotMatch(await app.lit("Inputs"), /technicians/);
  assert.match(await app.lit("SQL"), /staff/);
  await app.editor("Ontology");
  // An editor draws only the lines near its view, and scrolls to what is lit a frame after it opens.
  await eventually(async () => assert.match(await app.lit("Inputs"), /subClassOf :Academic/));

  await click(app, "Query", ":taughtBy");
  await app.region("Inputs").locator(".lit", { hasText: "inverseOf" }).waitFor();
  assert.match(await app.lit("SQL"), /courses/);
  await app.page
    .getByRole("group", { name: "Sources of the pattern" })
    .getByRole("button", { name: "teaching" })
    .click();
  await app.page.locator('[aria-label="Mapping editor"]:focus').waitFor();
  assert.match(await app.lit("Inputs"), /teaching/);
});

pageTest("a mapping, an axiom and a part of the SQL each light their pattern", async (app) => {
  const litPattern = (text) => app.region("Query").locator(".lit", { hasText: text }).first().waitFor();
  await app.open();
  await app.write("Query", QUERY);

  await click(app, "Mapping", "lecturers");
  await litPattern(":Academic");
  assert.doesNotMatch(await app.lit("Query"), /:taughtBy/);
  await click(app, "Mapping", "technicians");
  await app.region("Query").locator(".lit").first().waitFor({ state: "detached" });

  await app.editor("Ontology");
  await click(app, "Query", ":taughtBy");
  await litPattern(":taughtBy");
  await (await app.editor("Query")).press("ControlOrMeta+Home");
  await click(app, "Ontology", "owl:inverseOf");
  await litPattern(":taughtBy");

  // The word "job" has no element of its own, and stands just before this keyword.
  const keyword = app.region("SQL").getByText("IN", { exact: true });
  const { x, y, width, height } = await keyword.boundingBox();
  await app.page.mouse.click(x - width * 1.25, y + height / 2);
  await litPattern(":Academic");
  const byKeyboard = new Set();
  for (let part = 0; part < 8; part++) {
    await app.page.keyboard.press("ArrowRight");
    byKeyboard.add(await app.lit("Query"));
  }
  assert.match([...byKeyboard].join(), /:taughtBy/);
});
