// What is released has to keep working. `tests/data/api/` has the members of the release, and no command rewrites them.
// The snapshot has today's, so that an addition is seen in review. `OBDA_UPDATE=1` writes the snapshot anew.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { members } from "./members.mjs";
import { run, toolPath } from "./support.mjs";
import { installed, newProject } from "./tarball.mjs";

const SNAPSHOT = new URL("api.snapshot.txt", import.meta.url);
const RELEASED = new URL("../data/api/released-javascript.txt", import.meta.url);
const RELEASED_PROGRAM = new URL("released-program.ts", import.meta.url);

const project = newProject({ "main.mts": readFileSync(RELEASED_PROGRAM, "utf8") });
const read = (name) => readFileSync(installed(project, name), "utf8");
const exportsOf = async (name) => Object.keys(await import(pathToFileURL(installed(project, name))));

const api = members({
  declarations: read("obda_playground.d.ts"),
  entries: Object.keys(JSON.parse(read("package.json")).exports),
  exported: await exportsOf("obda_playground.js"),
});

const brokenPromises = (released, today) => released.filter((line) => !today.includes(line));

test("every released member is kept", () => {
  assert.deepEqual(brokenPromises(readFileSync(RELEASED, "utf8").trimEnd().split("\n"), api), []);
});

test("the members are those of the snapshot", () => {
  const text = `${api.join("\n")}\n`;
  if (process.env.OBDA_UPDATE) writeFileSync(SNAPSHOT, text);
  assert.equal(text, readFileSync(SNAPSHOT, "utf8"));
});

test("a program for the release compiles under tsc --strict, and runs", () => {
  const flags = "--strict --target es2022 --module nodenext --lib es2022".split(" ");
  run(project, "node", toolPath("typescript/bin/tsc"), ...flags, "main.mts");
  assert.equal(run(project, "node", "main.mjs"), "done\n");
});

const SHOP = `
  /** Sells things. */
  export class Shop { sell(order: Order, note?: string | null): Receipt; }
  export function open(): Shop;
  export interface Order { item: string; count?: number; }
  export interface Receipt { total: number; state: State; }
  export type State = "open" | "sent";`;

function brokenByEdit(old, replacement) {
  assert.ok(SHOP.includes(old), old);
  return brokenPromises(members({ declarations: SHOP }), members({ declarations: SHOP.replace(old, replacement) }));
}

test("the guard names a removed or changed member", () => {
  for (const [old, replacement, broken] of [
    ["export function", "function", ["open() requires 0", "open() returns: Shop"]],
    ["note?:", "note:", ["Shop.sell() requires 1"]],
    ["string | null", "string", ["Shop.sell() parameter 2: null"]],
    ["open()", "open(key: string)", ["open() requires 0"]],
    ["): Receipt", "): Receipt | undefined", ["Shop.sell() returns: Receipt"]],
    ["count?: number;", "", ["Order.count?: number"]],
    ["item: string;", "item: string; price: number;", ["Order requires item"]],
    ["total:", "total?:", ["Receipt.total: number"]],
    ["total: number", "total: number | null", ["Receipt.total: number"]],
    [' | "sent"', "", ['State: "sent"']],
  ]) {
    assert.deepEqual(brokenByEdit(old, replacement), broken, `${old} became ${replacement}`);
  }
});

test("the guard lets additions, comments and the names of parameters through", () => {
  for (const [old, replacement] of [
    ["export function", "export function close(): void; export function"],
    ["sell(", "buy(): void; sell("],
    ["open()", "open(key?: string)"],
    ["order: Order", "wanted: Order | string"],
    ["item: string;", "item: string | number; price?: number;"],
    ["total: number;", "total: number; tax: number;"],
    ['"sent"', '"sent" | "lost"'],
    ["Sells things.", "A shop."],
  ]) {
    assert.deepEqual(brokenByEdit(old, replacement), [], replacement);
  }
});

test("Node gets the same names as a browser", async () => {
  assert.deepEqual(await exportsOf("node.js"), await exportsOf("obda_playground.js"));
});

test("no declaration has `any` or `unknown`", () => {
  assert.deepEqual(
    api.filter((line) => /(?<!["-])\b(any|unknown)\b/.test(line)),
    [],
  );
});

test("a misspelt input or option is refused, and recognised files are inputs", async () => {
  const { default: init, Engine, recognize } = await import("../../pkg/node.js");
  await init();
  assert.throws(() => new Engine({ mappings: [] }), { name: "ObdaError", message: /did you mean "mapping"/ });
  const { files } = recognize([{ name: "city.csv", content: "id,name\n1,Rome\n" }]);
  const engine = new Engine({ files, baseIri: undefined });
  assert.throws(() => engine.query("ASK {}", { max_rows: 1 }), { message: /did you mean "maxRows"/ });
  const options = { reasoning: "none", strategy: "views", dialect: "sqlite", without: [], kinds: true };
  assert.equal(engine.query('ASK { ?s ?p "Rome" }', { ...options, timeout: 60, maxRows: 100 }).boolean, true);
});

test("an argument that does not fit is refused by name, and Infinity is no limit", async () => {
  const { default: init, Engine } = await import("../../pkg/node.js");
  await init();
  const engine = new Engine({ files: [{ name: "city.csv", content: "id,name\n1,Rome\n" }] });
  const all = "SELECT * { ?s ?p ?o }";
  assert.equal(engine.select("SELECT * FROM city", null, Infinity).rows.length, 1);
  assert.equal(engine.mappingTriples(0, Infinity).results.bindings.length, 3);
  assert.equal(engine.query(all, { maxRows: Infinity, reasoning: null }).results.bindings.length, 3);
  for (const [call, message] of [
    ...[NaN, undefined, 0.5, -1, "0"].map((row) => [() => engine.whyAnswer(all, row), /the row has to be/]),
    [() => engine.whyAnswer(all, 2 ** 32), /no such answer/],
    [() => engine.query(null), /the query has to be a string/],
    [() => engine.query(all, { without: "all" }), /the option without has to be a list/],
    [() => engine.query(all, { dialect: "oracle" }), /the option dialect is not valid.*postgresql/],
    [() => engine.query(all, { timeout: -1 }), /the timeout is -1/],
  ]) {
    assert.throws(call, { name: "ObdaError", message });
  }
});

test("query gives the JSON that queryAs and explain give, whatever the text", async () => {
  const { default: init, Engine } = await import("../../pkg/node.js");
  await init();
  const query = String.raw`SELECT * { VALUES (?__proto__ ?é) {
    (UNDEF UNDEF) ("a\"b" 1) (UNDEF "\\"@en) ("\n\u0001🦉" <a:b>) ("" "x"^^<a:t>) } }`;
  const engine = new Engine();
  const answers = engine.query(query);
  assert.equal(answers.results.bindings.length, 5);
  assert.deepEqual(answers, JSON.parse(engine.queryAs(query, "json")));
  assert.deepEqual(answers, engine.explain(query).answers);
});

// How deep the stack goes depends on the build, so this tries the one that ships.
test("queries at the limits fit the stack, and those beyond are refused", async () => {
  const { default: init, Engine } = await import("../../pkg/node.js");
  await init();
  const engine = new Engine({ facts: [{ name: "facts.ttl", content: "<a:a> <a:p> 1 ." }] });
  for (const deep of [
    `ASK ${"{".repeat(1000)}${"}".repeat(1000)}`,
    `ASK { ?s ?p ?o FILTER(${"?o + ".repeat(1900)}?o) }`,
  ]) {
    assert.equal(engine.explain(deep).diagnostics[0].code, "limit");
  }
  for (const large of [
    `ASK { ?s ?p ?o FILTER(${"?o = 2 || ".repeat(1900)}?o = 1) }`,
    `ASK { ?s ?p ?o ${"OPTIONAL { ?s ?p 2 } ".repeat(190)} }`,
  ]) {
    assert.equal(engine.explain(large).answers.boolean, true);
  }
});

test("a file's content is a string, bytes or a buffer", async () => {
  const { default: init, Engine } = await import("../../pkg/node.js");
  await init();
  const text = "id,name\n1,Rome\n";
  const bytes = new TextEncoder().encode(text);
  const load = (content) => new Engine({ files: [{ name: "city.csv", content }] });
  for (const content of [text, bytes, bytes.buffer]) {
    assert.equal(load(content).query('ASK { ?s ?p "Rome" }').boolean, true);
  }
  assert.throws(() => load([...bytes]), { name: "ObdaError", message: /a file is/ });
});
