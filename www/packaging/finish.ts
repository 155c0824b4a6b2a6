// Makes a package of what scripts/build-wasm has left in pkg/. Running it again changes nothing.

import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { cratesInWasm } from "./crates.ts";
import { publicDeclarations } from "./declarations.ts";
import { CRATE_NOTICES, writeNotices } from "./licences.ts";

/** The types of `init` name `WebAssembly`, which a project for Node knows only from the DOM's library. */
const NODE_DECLARATIONS = `/// <reference lib="dom" />
export * from "./obda_playground.js";
export { default } from "./obda_playground.js";
`;

const root = join(import.meta.dirname, "../..");
const inPackage = (name: string) => join(root, "pkg", name);

const declarations = inPackage("obda_playground.d.ts");
writeFileSync(declarations, publicDeclarations(readFileSync(declarations, "utf8")));

const entry = readFileSync(join(import.meta.dirname, "node.ts"), "utf8");
writeFileSync(
  inPackage("node.js"),
  ts.transpile(entry, { module: ts.ModuleKind.ESNext, target: ts.ScriptTarget.ES2022 }),
);
writeFileSync(inPackage("node.d.ts"), NODE_DECLARATIONS);

for (const name of ["LICENSE-APACHE", "LICENSE-MIT"]) copyFileSync(join(root, name), inPackage(name));
writeFileSync(inPackage(CRATE_NOTICES), writeNotices("The Rust crates in the engine's wasm", cratesInWasm(root)));
