// Files that a person chooses or drops, as a new workspace.

import { engine } from "../engine/client";
import { Refusal } from "../workers/protocol";
import { MANIFEST, baseName, readFolder, type FoundFile } from "../workspace/folder";
import { FormatError } from "../workspace/stored";
import { FIRST_QUERY, QUERY_FILE, inputFiles, textFile, type InputFiles, type TextFile } from "../workspace/workspace";
import { inform } from "./notices";
import { report } from "./sharing";
import { addQueries, addWorkspace, inputs, origin } from "./workspaces";

const MAX_LISTED_NAMES = 5;
const NO_INPUTS = inputFiles([]);

/** An export is taken as it is. All else is told by its content, which the engine does. */
async function find(files: File[]): Promise<{ found: FoundFile[]; warnings: string[] }> {
  const { decode, readFiles } = await import("../workspace/archive");
  const entries = await readFiles(files);
  const isExport = entries.some(([name]) => baseName(name) === MANIFEST);
  const given = isExport ? [] : entries.map(([name, content]) => ({ name, content }));
  const known = isExport ? { files: [], diagnostics: [] } : await engine.run(NO_INPUTS, "recognize", [given]);
  // A workbook's sheets are named after it, or after its name less the extension.
  const isKnown = (name: string) =>
    known.files.some(
      (file) =>
        file.name === name || file.name.startsWith(`${name}/`) || file.name === name.replace(/\.xlsx$/i, ".csv"),
    );
  const others = entries.filter(([name]) => !isKnown(name)).map(([name, bytes]) => textFile(name, decode(bytes)));
  return {
    found: [...known.files.map((file) => ({ ...file, ...textFile(file.name, file.text) })), ...others],
    warnings: known.diagnostics.filter(({ code }) => code === "encoding").map(({ message }) => `${message}.`),
  };
}

async function proposalsFor(files: InputFiles): Promise<TextFile[]> {
  return (await engine.run(files, "proposeQueries", [])).map(({ text }) => textFile(QUERY_FILE, text));
}

export async function proposeQueries() {
  const { id } = origin.value;
  const proposals = await proposalsFor(inputs.value).catch(report);
  if (proposals && origin.value.id === id) addQueries(proposals);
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

async function filesUnder(entry: FileSystemEntry): Promise<File[]> {
  if (entry.name.startsWith(".")) return [];
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return [new File([file], entry.fullPath.slice(1))];
  }
  const [reader, files] = [(entry as FileSystemDirectoryEntry).createReader(), [] as File[]];
  // A reader gives a folder in several parts.
  for (;;) {
    const part = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (part.length === 0) return files;
    files.push(...(await Promise.all(part.map(filesUnder))).flat());
  }
}

/** Takes files and folders anywhere on the page, before an editor can take them as text. */
export function startDropping() {
  const take = (event: DragEvent) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.type !== "drop") return;
    const dropped = [...event.dataTransfer.items].map((item) => {
      const entry = item.webkitGetAsEntry();
      return entry ? filesUnder(entry) : (item.getAsFile() ?? []);
    });
    Promise.all(dropped).then((files) => importFiles(files.flat()), report);
  };
  addEventListener("dragover", take, true);
  addEventListener("drop", take, true);
}
