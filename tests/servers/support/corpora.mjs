// The public corpora, read in place.
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { gunzipSync } from "node:zlib";

const root = resolve(import.meta.dirname, "../../..", process.env.OBDA_CORPORA ?? "../shared/corpora");

/** The reason to skip a test, or false. In CI nothing is skipped, so the test fails. */
export const corporaMissing = !existsSync(root) && !process.env.CI && `the corpora are not in ${root}`;

export const filesIn = (folder) =>
  readdirSync(folder)
    .toSorted()
    .map((name) => join(folder, name));

export const readText = (path) =>
  (path.endsWith(".gz") ? gunzipSync(readFileSync(path)) : readFileSync(path)).toString();

export function corpus(name) {
  const path = (file) => join(root, name, file);
  return {
    name,
    path,
    mapping: path("mapping.obda"),
    ontology: path("ontology.owl"),
    queries: () =>
      filesIn(path("queries")).map((file) => ({ name: basename(file, ".rq"), file, text: readText(file) })),
  };
}
