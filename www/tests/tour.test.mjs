import assert from "node:assert/strict";
import { pageTest } from "./playground.mjs";

pageTest("the tour goes through the four papers in order, and each stop shows what it speaks of", async (app) => {
  await app.open();
  await app.press("Tour");
  const tour = app.region("Tour");
  const papers = new Set();
  for (const [sample, region, evidence] of [
    ["university", "Steps", /triple/],
    ["class-variables", "Steps", /:Musician/],
    ["tree-witnesses", "Steps", /What the ontology promises/i],
    ["movies", "Steps", /of \d+: remove-contained-branches/],
    ["semantic-index", "SQL", /BETWEEN|>=/],
    ["wisconsin", "SQL", /FROM tripleview/],
    ["wisconsin", "SQL", /UNION[^]*JOIN[^]*UNION/],
    ["wisconsin", "SQL", /JOIN t1[^]*UNION[^]*JOIN t2/],
    ["wisconsin", "SQL", /^(?![^]*JOIN)[^]*FROM t1[^]*FROM t2/],
    ["tripleview", "SQL", /FROM tripleview/],
  ]) {
    if (papers.size > 0) await app.press("Continue");
    papers.add((await tour.locator("cite").textContent()).split(",")[0]);
    assert.equal(await app.page.getByLabel("Sample", { exact: true }).inputValue(), sample);
    assert.match(await app.region(region).innerText(), evidence);
  }
  assert.match(
    [...papers].join("|"),
    /^[^|]*Entailment Regime\|[^|]*Ontop of Databases\|[^|]*R2RML Mappings\|[^|]*Using Views$/,
  );
  await app.press("Finish");
  assert.equal(await tour.count(), 0);
});

pageTest("the tour leaves edits alone", async (app) => {
  await app.open();
  await app.write("Query", "# mine");
  await app.press("Tour");
  await app.press("Continue");
  await app.press("Back");
  assert.match(await app.region("Tour").innerText(), /You have edited this sample/);
  assert.equal(await app.read("Query"), "# mine");
});
