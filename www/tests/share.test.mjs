import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { fixturePath } from "./fixtures.mjs";
import { assertMoreBirds, assertOwls } from "./owls.mjs";
import { PREFIX, pageTest, sampleFile } from "./playground.mjs";

/** Links like these are in people's bookmarks: never regenerate them. */
const [VERSION_1, VERSION_2, WITH_MORE] = ["v1", "v2", "v2-more"].map((name) =>
  readFileSync(fixturePath(`link-${name}.txt`), "utf8").trim(),
);

const fragmentOf = (text) => `#v1=${deflateSync(text).toString("base64url")}`;

pageTest("a shared link brings back the text and the settings", async (app) => {
  const query = `${PREFIX}SELECT ?name { ?x a :Academic ; :name ?name } # ü 🦉`;
  const mapping = sampleFile("university/mapping.obda").replace("'lecturer'", "'technician'");
  await app.open();
  await app.chooseQuery(2);
  await app.write("Query", query);
  await app.write("Mapping", mapping);
  await app.chooseDialect("SQLite");
  await app.press("Share");
  await app.page.getByText("Link copied").waitFor();
  const link = new URL(await app.clipboard());
  assert.equal(link.href, app.page.url() + link.hash);

  await app.press("Reset");
  await app.saved();
  await app.page.goto("about:blank");
  await app.open(link.hash);
  assert.equal(await app.read("Query"), query);
  assert.equal(await app.read("Mapping"), mapping);
  assert.equal(await app.dialect(), "SQLite");
  assert.equal((await app.rows()).length, 14);
});

pageTest("a link of version 1 opens, beside the edits that are there", async (app) => {
  await app.open();
  await app.write("Query", "# mine");
  await app.open(VERSION_1);
  await app.region("Answers").getByText("Zoë").waitFor();
  assert.deepEqual(await app.rows(), [["Zoë"]]);
  assert.ok(await app.page.getByRole("radio", { name: "Certain answers" }).isChecked());
  await app.chooseSample("university");
  assert.equal(await app.read("Query"), "# mine");
});

pageTest("a link of version 2 opens whole, and opening it again overwrites nothing", async (app) => {
  await app.open(VERSION_2);
  assert.deepEqual(await app.ownWorkspaces(), ["Owls (shared)"]);
  await assertOwls(app);
  await app.write("Facts", "# mine");
  await app.reload();
  assert.equal(await app.read("Facts"), "# mine");

  for (let visit = 0; visit < 2; visit++) {
    await app.saved();
    await app.page.goto("about:blank");
    await app.open(VERSION_2);
  }
  assert.deepEqual(await app.ownWorkspaces(), ["Owls (shared)", "Owls (shared) 2"]);
  await app.chooseSample("Owls (shared)");
  assert.equal(await app.read("Facts"), "# mine");
});

pageTest("a link of version 2 opens with the further files of each input", async (app) => {
  await app.open(WITH_MORE);
  await assertMoreBirds(app);
  await (await app.editor("Query")).getByText(":Bird", { exact: true }).click();
  await app.page.getByRole("tab", { name: "Ontology (2 lit)" }).waitFor();
});

for (const [fault, fragment, message] of [
  ["is cut short", VERSION_1.slice(0, -20), /damaged/],
  ["is not base64", "#v1=%%%", /damaged/],
  ["has the wrong shape", fragmentOf('{"files":[],"queries":[{"name":"q","text":7}],"activeQuery":0}'), /damaged/],
  ["expands too far", fragmentOf(" ".repeat(20_000_000)), /expands to more than 4 MB/],
  ["has a later version", "#v4=AAAA", /newer version/],
]) {
  pageTest(`a link that ${fault} gets a message and the first sample`, async (app) => {
    await app.open(fragment);
    assert.match(await app.page.getByRole("alert").innerText(), message);
    assert.equal((await app.rows()).length, 18);
  });
}

pageTest("a workspace that is too large for a link says so, and offers the file", async (app) => {
  await app.open();
  await app.write("Facts", `# ${randomBytes(80_000).toString("base64")}`);
  await app.press("Share");
  assert.match(await app.page.getByRole("alert").innerText(), /too large for a link/);
  assert.equal((await app.download("Export as zip")).name, "university.zip");
});

pageTest("without a clipboard, the link is there to copy by hand", async (app) => {
  await app.page.addInitScript(() => delete Navigator.prototype.clipboard);
  await app.open();
  await app.press("Share");
  await app.page.getByText("Copy this link").waitFor();
  assert.match(await app.page.getByRole("textbox", { name: "Link" }).inputValue(), /#v2=[\w-]+$/);
});
