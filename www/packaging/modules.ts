import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Component } from "./licences.ts";

interface Manifest {
  name: string;
  version: string;
  license?: string;
  repository?: string | { url?: string };
  dependencies?: Record<string, string>;
}

const manifestIn = (folder: string) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8")) as Manifest;

/** The folder of the npm package that a file belongs to. */
function packageOf(file: string): string | undefined {
  return /^.*\/node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file.replace("\0", ""))?.[0];
}

/** Looks for a package as Node does. */
export function findPackage(name: string, from: string): string {
  const folder = join(from, "node_modules", name);
  if (existsSync(folder)) return folder;
  if (dirname(from) === from) throw new Error(`The npm package ${name} is not installed.`);
  return findPackage(name, dirname(from));
}

export function describePackage(folder: string): Component {
  const { name, version, license, repository } = manifestIn(folder);
  const source = typeof repository === "string" ? repository : repository?.url;
  return { name, version, licence: license, source: source?.replace(/^git\+/, ""), folder };
}

/** The packages of some files, and all that they depend on, since a package may come with those built in. */
export function packagesOf(files: Iterable<string>): Component[] {
  const folders = new Set([...files].flatMap((file) => packageOf(file) ?? []).map((folder) => join(folder)));
  for (const folder of folders) {
    const needed = Object.keys(manifestIn(folder).dependencies ?? {}).filter((name) => !name.startsWith("@types/"));
    for (const name of needed) folders.add(findPackage(name, folder));
  }
  return [...folders].map(describePackage);
}
