import assert from "node:assert/strict";
import { PREFIX, pageTest } from "./playground.mjs";

const changes = (scope, tag) => scope.locator(`.diff ${tag}`).allTextContents();
const scans = async (app) => (await app.sql()).match(/(FROM|JOIN) courses/g).length;

pageTest("each step has its size, its time and its sentence, and three stand out", async (app) => {
  await app.open();
  const tabs = app.page.getByRole("tablist", { name: "Step" }).getByRole("tab");
  for (const text of await tabs.allInnerTexts()) assert.match(text, /^\w+\n[\d,]+ \w+.*\n<?[\d.]+ m?s$/);
  const bold = await tabs
    .locator(".step-name")
    .evaluateAll((names) =>
      names.filter((name) => getComputedStyle(name).fontWeight > 500).map((name) => name.textContent),
    );
  assert.deepEqual(bold, ["rewrite", "translate", "unfold"]);

  const step = await app.step("unfold");
  assert.match(await step.locator(".step-summary").innerText(), /scans of tables[^]*Entailment Regime, §3\.2/);
  for (const [notation, text] of [
    ["Datalog", /:-/],
    ["SQL", /^SELECT/],
    ["Tree", /└/],
  ]) {
    await app.tab(notation, step);
    assert.match(await step.locator("pre").textContent(), text);
  }
  await app.tab("Diff", step);
  assert.match((await changes(step, "del")).join(), /triple/);
  assert.match((await changes(step, "ins")).join(), /staff/);
});

pageTest("the firings come one at a time, each with a diff and its reason", async (app) => {
  await app.open();
  await app.chooseQuery(5);
  const step = await app.step("optimize");
  await app.tab("Firings", step);
  const seen = [];
  const next = app.page.getByRole("button", { name: "Next firing" });
  for (let more = true; more;) {
    seen.push({ reason: await step.locator(".reason").textContent(), removed: (await changes(step, "del")).join() });
    more = await next.isEnabled();
    if (more) await app.press("Next firing");
  }
  assert.equal(seen.length, Number(await step.getByRole("tab", { name: "Firings" }).locator(".count").textContent()));
  assert.ok(seen.some(({ reason, removed }) => /courses\(id\).*key/.test(reason) && /courses/.test(removed)));
  await app.press("Previous firing");
  assert.equal(await step.locator(".reason").textContent(), seen.at(-2).reason);

  const rule = (await step.getByLabel("Firing", { exact: true }).locator(":checked").textContent()).split(": ")[1];
  await app.press("Switch this rule off");
  await app.press("Rules 1 off");
  assert.equal(await app.region("Rules").getByRole("checkbox", { name: rule }).isChecked(), false);
});

pageTest("switching rules off changes the SQL and the time, and not the answers", async (app) => {
  await app.open();
  await app.chooseQuery(5);
  assert.equal(await scans(app), 1);
  await app.press("Rules");
  await app.region("Rules").getByRole("checkbox", { name: "merge-self-joins" }).uncheck();
  await app.settled();
  assert.equal(await scans(app), 3);
  assert.match(await app.region("SQL").innerText(), /Since the switch: \d+ → \d+ lines, .*s → .*s/);
  assert.match(await app.region("Answers").innerText(), /Since the switch: the same answers/);
  await app.region("SQL").getByRole("checkbox", { name: "Diff" }).check();
  assert.match((await changes(app.region("SQL"), "ins")).join(), /JOIN courses/);
  await app.region("SQL").getByRole("checkbox", { name: "Diff" }).uncheck();

  await app.press("All off");
  assert.equal(await app.region("Rules").locator(":checked").count(), 0);
  assert.equal((await app.rows()).length, 13);
  await app.press("All on");
  assert.equal(await scans(app), 1);
});

pageTest("switching the reasoning tells which answers came and went, until the text changes", async (app) => {
  await app.open();
  await app.switchTo("None");
  assert.match(await app.region("Answers").innerText(), /Since the switch: 18 lost/);
  await app.switchTo("OWL 2 QL");
  assert.match(await app.region("Answers").innerText(), /Since the switch: 18 gained/);
  await app.write("Query", `${PREFIX}SELECT ?d { ?d a :Department }`);
  assert.equal(await app.page.getByText("Since the switch").count(), 0);
});

pageTest("a query can name its rules and its strategy, which hold while it is chosen", async (app) => {
  await app.open();
  await app.chooseSample("wisconsin");
  const seen = [];
  for (const query of [0, 1, 2, 3]) {
    await app.chooseQuery(query);
    const strategy = await app.page
      .getByRole("radiogroup", { name: "Strategy" })
      .locator(":checked + span")
      .textContent();
    seen.push(`${strategy}, ${await app.page.getByRole("button", { name: /^Rules/ }).textContent()}`);
  }
  assert.deepEqual(seen, ["Views, Rules all off", "Unfold, Rules all off", "Unfold, Rules 2 off", "Unfold, Rules "]);
});

pageTest("the output of each step on the way runs", async (app) => {
  await app.open();
  await app.tab("Run", await app.step("unfold"));
  for (const id of ["translate", "unfold", "optimize"]) {
    const step = await app.step(id);
    assert.match(
      await step.getByRole("status").textContent(),
      /gives 18 rows in .*: the same as the final answers/,
      id,
    );
    assert.deepEqual((await app.rows("Steps")).sort(), (await app.rows()).sort());
  }
  await app.chooseSample("tree-witnesses");
  assert.match(await (await app.step("ground")).getByRole("status").textContent(), /not the same as the final/);
  assert.match(await (await app.step("rewrite")).getByRole("status").textContent(), /5 rows.*: the same/);
});

pageTest("a step's sources lead to the editor", async (app) => {
  await app.open();
  await app.editor("Database");
  const unfold = await app.step("unfold");
  await app.tab("Sources", unfold);
  const link = unfold.getByRole("button", { name: /^mapping\.obda:/ }).first();
  const line = Number((await link.textContent()).split(":")[1]);
  await link.click();
  await app.page.locator('[aria-label="Mapping editor"]:focus').waitFor();
  await app.page.keyboard.type("@");
  assert.match((await app.read("Mapping")).split("\n")[line - 1], /@/);
});
