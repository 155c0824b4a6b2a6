import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, emptyFolder, run } from "./support.mjs";

let tarball;

function pack() {
  const folder = emptyFolder();
  return join(folder, run(folder, "npm", "pack", "--silent", join(ROOT, "pkg")).trim());
}

/** A project that has installed the tarball of `npm pack`, and has these files by their names. */
export function newProject(files = {}) {
  const folder = emptyFolder();
  for (const [name, text] of Object.entries({ "package.json": "{}", ...files }))
    writeFileSync(join(folder, name), text);
  run(folder, "npm", "install", "--offline", "--no-audit", "--no-fund", (tarball ??= pack()));
  return folder;
}

export const installed = (project, name = "") => join(project, "node_modules/obda-playground", name);

/** The code blocks of the package's README in one language. */
export function examples(language) {
  const readme = readFileSync(join(ROOT, "pkg/README.md"), "utf8");
  return [...readme.matchAll(/^```(\w+)\n(.*?)^```$/gms)]
    .filter((block) => block[1] === language)
    .map((block) => block[2]);
}
