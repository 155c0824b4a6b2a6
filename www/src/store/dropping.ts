// Files and folders that are dropped on the page.

import { importFiles } from "./importing";
import { report } from "./notices";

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
