import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { atLatestOnExit } from "../../../tests/servers/support/cleanup.mjs";

/** Writes a file that lasts until the benchmark ends, and gives its path. */
export function scratchFile(name, content) {
  const folder = mkdtempSync(join(tmpdir(), "obda-bench-"));
  atLatestOnExit(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}
