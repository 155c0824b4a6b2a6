import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { atLatestOnExit } from "./cleanup.mjs";

/** Writes a file that lasts until Node ends, and gives its path. */
export function scratchFile(name, content) {
  const folder = mkdtempSync(join(tmpdir(), "obda-scratch-"));
  atLatestOnExit(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}
