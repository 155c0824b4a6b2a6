import { PREFIX } from "./playground.mjs";

/** Brings every view of the page up in turn, and gives its name while it shows. */
export async function* everyView(app) {
  await app.open();
  await (await app.editor("Query")).getByText(":Academic").click();
  yield "pattern";
  await app.press("Why row 1");
  yield "why";
  await app.press("Download");
  yield "download";
  await app.page.keyboard.press("Escape");
  await app.chooseQuery(5);
  await app.tab("Firings", await app.step("optimize"));
  yield "firings";
  await app.tab("Run", app.region("Steps"));
  yield "run";
  await app.press("Rules");
  await app.press("All off");
  await app.region("SQL").getByRole("checkbox", { name: "Diff" }).check();
  yield "rules";
  await app.press("All on");
  await app.write("Query", `${PREFIX}SELECT * { ?x :teaches ?course ; :startYear ?year }`);
  await app.press("Close");
  await app.tab("Sources", await app.step("unfold"));
  yield "empty";
  await app.write("Query", `${PREFIX}CONSTRUCT WHERE { ?x :teaches ?course . ?course :title ?title } LIMIT 3`);
  await app.switchTo("Graph");
  await app.press("Run on PostgreSQL");
  yield "postgresql";
  await app.press("Close");
  await app.write("Query", `SELECT ?x { ?x a ${"long".repeat(60)}:name }`);
  await app.press("Share");
  await app.page.getByText("Link copied").waitFor();
  yield "stale";
  await app.press("Dismiss");
  for (const [view, entry] of [
    ["Hierarchy", ":Academic"],
    ["Schema", "students"],
    ["Triples", "staff"],
    ["Tables", "staff"],
  ]) {
    await app.tab(view);
    await app.choose(entry);
    yield view.toLowerCase();
  }
  await app.tab("SQL console");
  await app.write("SQL console", "SELECT job, COUNT(*) AS people FROM staff GROUP BY job");
  yield "console";
  await app.chooseSample("inconsistent");
  await app.press("Check consistency");
  yield "consistency";
  for (const button of ["Tour", "Continue", "Continue"]) await app.press(button);
  yield "witness";
}
