// `obda materialize` on a large table.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { TRIPLES_PER_ITEM, startItems } from "./support/items.mjs";

const TRIPLES = 10_000_000;

let items, output, command;
before(async () => {
  items = await startItems(TRIPLES / TRIPLES_PER_ITEM);
  output = join(items.folder, "items.nt");
  command = ["materialize", ...items.flags, "-f", "ntriples", "-o", output];
});
after(() => items.postgres.stop());

const written = () => readdirSync(items.folder).filter((name) => name.startsWith("items.nt"));

/** Python gives the program a terminal, and has the kernel's figure for its memory. */
const ON_A_TERMINAL = `import pty, resource, sys
status = pty.spawn(sys.argv[1:])
print("peak", resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024)
sys.exit(status > 0)`;

test("ten million triples stream in under 100 MB, with progress", (t) => {
  const env = { ...process.env, TERM: "xterm" };
  const shown = execFileSync("python3", ["-c", ON_A_TERMINAL, process.env.OBDA, ...command], { env }).toString();
  const peak = Number(shown.match(/peak (\d+)/)[1]);
  t.diagnostic(`${Math.round(peak / 1e6)} MB at most; ${shown.match(/\d+ triples in \d+ s/g).at(-1)}`);
  assert.ok(peak < 100e6);
  assert.equal(parseInt(execFileSync("wc", ["-l", output])), TRIPLES);
  rmSync(output);
});

for (const [failure, cause] of [
  ["an interrupt", (child) => child.kill("SIGINT")],
  ["a crash of the database", () => items.postgres.kill()],
]) {
  test(`${failure} leaves no file`, async () => {
    const child = spawn(process.env.OBDA, command, { stdio: "ignore" });
    const ended = once(child, "exit");
    const hasStarted = () => written().some((name) => readFileSync(join(items.folder, name)).length > 0);
    while (child.exitCode === null && !hasStarted()) await sleep(20);
    assert.equal(child.exitCode, null);
    cause(child);
    assert.notEqual((await ended)[0], 0);
    assert.deepEqual(written(), []);
  });
}
