import { execFileSync } from "node:child_process";
import { dirname } from "node:path";
import type { Component } from "./licences.ts";

const TARGET = "wasm32-unknown-unknown";
/** The features are those of scripts/build-wasm. */
const FLAGS = ["--locked", "--features", "web"];

interface Metadata {
  workspace_members: string[];
  packages: {
    id: string;
    name: string;
    version: string;
    license: string | null;
    authors: string[];
    repository: string | null;
    manifest_path: string;
  }[];
}

/** It is linked in, and Cargo does not list it. */
const STANDARD_LIBRARY: Component = {
  name: "The Rust standard library",
  licence: "MIT OR Apache-2.0",
  authors: ["The Rust Project Developers"],
  source: "https://github.com/rust-lang/rust",
};

/** The crates that are linked into the wasm of the crate in `root`. This compiles nothing. */
export function cratesInWasm(root: string): Component[] {
  const cargo = (...args: string[]) =>
    execFileSync("cargo", [...args, ...FLAGS], { cwd: root, encoding: "utf8", maxBuffer: Infinity });
  // The metadata mixes in what tests and macros need, so the tree says which of its crates count.
  const tree = cargo("tree", "--target", TARGET, "--edges", "normal,no-proc-macro", "--prefix", "none");
  const linked = new Set(tree.match(/^\S+ v\S+/gm));
  const metadata = JSON.parse(cargo("metadata", "--format-version", "1", "--filter-platform", TARGET)) as Metadata;
  const crates = metadata.packages
    .filter(({ id, name, version }) => linked.has(`${name} v${version}`) && !metadata.workspace_members.includes(id))
    .map(({ name, version, license, authors, repository, manifest_path }) => ({
      name,
      version,
      licence: license ?? undefined,
      authors: authors.map((author) => author.replace(/\s*<.*>/, "")).filter(Boolean),
      source: repository ?? undefined,
      folder: dirname(manifest_path),
    }));
  return [STANDARD_LIBRARY, ...crates];
}
