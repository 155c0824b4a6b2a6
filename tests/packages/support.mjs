import { execFileSync } from "node:child_process";
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

export const ROOT = join(import.meta.dirname, "../..");

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "obda-")));
process.once("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** A new folder outside the checkout, which goes when the tests end. */
export function emptyFolder() {
  return mkdtempSync(join(scratch, "folder-"));
}

/** Gives the standard output. A failure throws, with both outputs in the message. */
export function run(folder, program, ...args) {
  try {
    return execFileSync(program, args, { cwd: folder, encoding: "utf8", stdio: "pipe", maxBuffer: Infinity });
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout ?? ""}`, { cause: error });
  }
}

/** The tools are those of the site, so that their versions are locked and the tests need no network. */
export const toolPath = createRequire(join(ROOT, "www/")).resolve;

export function importTool(name) {
  return import(pathToFileURL(toolPath(name)));
}
