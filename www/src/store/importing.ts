// Files that a person chooses or drops, as a new workspace.

import { engine } from "../engine/client";
import { Refusal } from "../workers/protocol";
import { MANIFEST, baseName, isExported, readFolder, type FoundFile } from "../workspace/folder";
import { FormatError } from "../workspace/stored";
import { FIRST_QUERY, inputFiles, textFile } from "../workspace/workspace";
import { inform, report } from "./notices";
import { proposalsFor } from "./proposals";
import { addWorkspace, origin } from "./workspaces";

const MAX_LISTED_NAMES = 5;
const NO_INPUTS = inputFiles([]);

/**
 * An export's files are taken as they are. The engine tells all others by their content. The page unpacks by itself,
 * because the engine leaves out what it does not know: the manifest, the console, and a file with a mistake to mend.
 */
async function find(files: File[]): Promise<{ found: FoundFile[]; warnings: string[] }> {
  const { decode, readFiles } = await import("../workspace/archive");
  const entries = await readFiles(files);
  const isExport = entries.some(([name]) => baseName(name) === MANIFEST);
  const given = entries
    .filter(([name]) => !(isExport && isExported(name)))
    .map(([name, content]) => ({ name, content }));
  const known = given.length > 0 ? await engine.run(NO_INPUTS, "recognize", [given]) : { files: [], diagnostics: [] };
  // A workbook's sheets are named after it, or after its name less the extension.
  const isKnown = (name: string) =>
    known.files.some(
      (file) =>
        file.name === name || file.name.startsWith(`${name}/`) || file.name === name.replace(/\.xlsx$/i, ".csv"),
    );
  const others = entries.filter(([name]) => !isKnown(name)).map(([name, bytes]) => textFile(name, decode(bytes)));
  return {
    found: [...known.files.map(({ content, ...file }) => ({ ...file, ...textFile(file.name, content) })), ...others],
    warnings: known.diagnostics.filter(({ code }) => code === "encoding").map(({ message }) => `${message}.`),
  };
}

const listed = (items: string[]) => [...items.slice(0, MAX_LISTED_NAMES), ...(items[MAX_LISTED_NAMES] ? ["…"] : [])];

export async function importFiles(files: File[]) {
  const [first, second] = files;
  if (!first) return;
  try {
    const { found, warnings } = await find(files);
    const { title, workspace, unused } = readFolder(found);
    if (!title && workspace.queries.every(({ text }) => text === FIRST_QUERY)) {
      // Inputs that do not load show their errors once they are open.
      workspace.queries = await proposalsFor(workspace.inputs).catch(() => workspace.queries);
    }
    addWorkspace({ title: title || (second ? "Imported files" : first.name), workspace });
    const left = unused.length > 0 ? [`Not used: ${listed(unused).join(", ")}.`] : [];
    inform([`Imported as “${origin.value.title}”.`, ...listed(warnings), ...left].join(" "));
  } catch (error) {
    report(
      error instanceof Refusal
        ? new FormatError(error.diagnostics.map(({ message }) => `${message}.`).join(" "))
        : error,
    );
  }
}
