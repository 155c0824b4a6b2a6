// The steps of www/packaging/ on inputs that the real build does not have.

import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { ROOT, emptyFolder, importTool } from "./support.mjs";

const vite = await importTool("vite");
const load = async (name) => (await vite.runnerImport(join(ROOT, "www/packaging", name))).module;
const { writeNotices } = await load("licences.ts");
const { packagesOf } = await load("modules.ts");
const { publicDeclarations } = await load("declarations.ts");
const { orderBySimilarity } = await load("similarity.ts");

for (const licence of [
  "GPL-3.0-only",
  "MIT AND LGPL-2.1-or-later",
  "MPL-2.0+",
  "SEE LICENSE IN terms.txt",
  undefined,
]) {
  test(`a component under ${licence ?? "no licence"} stops the build`, () => {
    assert.throws(() => writeNotices("", [{ name: "new", version: "1.0.0", licence }]), /Only permissive.*new 1\.0\.0/);
  });
}

test("an exception holds for one licence only", () => {
  assert.throws(() => writeNotices("", [{ name: "im", licence: "GPL-3.0-only" }]), /Only permissive/);
});

test("a choice with a permissive licence passes, and without a file it gets the standard text", () => {
  for (const licence of ["GPL-3.0-only OR MIT", "GPL-3.0-only/MIT"]) {
    assert.match(writeNotices("", [{ name: "new", licence }]), /Permission is hereby granted/);
  }
});

test("a bundled file brings the notices of its package and of that package's dependencies", () => {
  const folder = emptyFolder();
  const files = {
    "@some/outer/package.json": '{ "name": "@some/outer", "license": "MIT", "dependencies": { "inner": "1" } }',
    "inner/package.json": '{ "name": "inner", "license": "ISC" }',
    "inner/LICENSE.md": readFileSync(join(ROOT, "LICENSE-MIT"), "utf8").replace("obda-playground", "inner"),
  };
  for (const [name, text] of Object.entries(files)) {
    const path = join(folder, "node_modules", name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
  const notices = writeNotices("", packagesOf([`${folder}/node_modules/@some/outer/lib/a.js`, `${folder}/own.js`]));
  assert.match(notices, /^@some\/outer \(MIT\)\ninner \(ISC\)$/m);
  assert.match(notices, /The inner contributors/);
});

test("declarations lose the raw exports and each `any`, and keep their comments", () => {
  const finished = publicDeclarations(`/** For any input. */
export function f(a: any): any[];
export interface InitOutput {
  readonly memory: WebAssembly.Memory;
  readonly f: (a: any) => number;
}`);
  assert.match(finished, /For any input.*\nexport function f\(a: unknown\): unknown\[\];/);
  assert.match(finished, /InitOutput \{\n {2}readonly memory: WebAssembly\.Memory;\n\}/);
  assert.equal(publicDeclarations(finished), finished);
});

test("similar pieces of code come side by side, and none is lost", () => {
  const pieces = ["the first kind of body", "0123456789", "", "the first kind, again", "ab", "0123456780"];
  assert.deepEqual(orderBySimilarity(pieces.map((text) => Buffer.from(text))), [0, 3, 1, 5, 2, 4]);
});
