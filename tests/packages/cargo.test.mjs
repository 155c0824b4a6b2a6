// `obda` as Cargo installs it. With OBDA_BINARY set to a program, that one is tried and nothing is built.

import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { before, describe, test } from "node:test";
import { pathToFileURL } from "node:url";
import { ROOT, emptyFolder, run } from "./support.mjs";

const ESCAPE = "\x1b";

/** The installs share it, so the dependencies are compiled once, and kept for the next run. */
const TARGET = join(resolve(ROOT, process.env.CARGO_TARGET_DIR ?? "target"), "packages");

function install(...source) {
  const folder = emptyFolder();
  run(folder, "cargo", "install", "--debug", "--locked", "--root", folder, "--target-dir", TARGET, ...source);
  return join(folder, "bin/obda");
}

/** This has what is committed, and none of the changes in the working tree. */
function installFromGit() {
  return install("--git", pathToFileURL(ROOT).href, "obda-playground");
}

function installFromPackage() {
  const folder = emptyFolder();
  run(ROOT, "cargo", "package", "--locked", "--no-verify", "--allow-dirty", "--target-dir", TARGET);
  const [version] = /[^#@]+$/.exec(run(ROOT, "cargo", "pkgid").trim());
  // A package's files all have one old date, which would let Cargo take an earlier build for theirs.
  run(folder, "tar", "-xzmf", join(TARGET, `package/obda-playground-${version}.crate`), "--strip-components=1");
  return install("--path", folder);
}

const given = process.env.OBDA_BINARY;
const installs = given
  ? { [given]: () => resolve(given) }
  : { "cargo install --git": installFromGit, "cargo package": installFromPackage };

for (const [name, getProgram] of Object.entries(installs)) {
  describe(`obda from ${name}`, () => {
    const cwd = emptyFolder();
    // A terminal that has colours, and no setting that would switch them off or on.
    const env = { PATH: process.env.PATH, HOME: cwd, TERM: "xterm-256color" };
    let program;
    const obda = (line) => spawnSync(program, line.split(" "), { cwd, env, encoding: "utf8" });
    const output = (line) => {
      const { status, stdout, stderr } = obda(line);
      assert.equal(status, 0, stderr);
      return stdout;
    };

    before(() => {
      program = getProgram();
    });

    test("answers the sample's query, and prints its SQL", () => {
      const { head, results } = JSON.parse(output("query --sample university -f json"));
      assert.deepEqual(head.vars, ["person", "name"]);
      assert.equal(results.bindings.length, 18);
      assert.match(output("translate --sample university"), /^FROM staff$/m);
    });

    test("has examples in --help, and those on a sample work", () => {
      const [, examples = ""] = output("--help").split("Examples:");
      const lines = [...examples.matchAll(/^ +obda ((?:query|translate|explain) --sample [\w -]+?)(?: {2}.*)?$/gm)];
      assert.ok(lines.length > 0, examples);
      for (const [, line] of lines) assert.notEqual(output(line), "");
    });

    test("prints completions with which bash completes a command", () => {
      writeFileSync(join(cwd, "obda.bash"), output("completions bash"));
      const script =
        'source obda.bash; COMP_WORDS=(obda transl); COMP_CWORD=1; _obda obda transl obda; echo "${COMPREPLY[@]}"';
      assert.equal(run(cwd, "bash", "-c", script), "translate\n");
    });

    test("has no colour in a pipe", () => {
      writeFileSync(join(cwd, "broken.rq"), "SELECT * { ?s ?p }");
      for (const [line, status] of [
        ["--help", 0],
        ["query --sample university", 0],
        ["explain --sample university", 0],
        ["query --sample university -q broken.rq", 1],
        ["query --no-such-flag", 2],
      ]) {
        const ended = obda(line);
        const written = ended.stdout + ended.stderr;
        assert.equal(ended.status, status, line);
        assert.ok(written !== "" && !written.includes(ESCAPE), `${line}: ${written}`);
      }
    });

    for (const line of ["query --sample university", "materialize --sample movies", "completions bash"]) {
      test(`ends quietly when the pipe of \`${line}\` is closed`, async () => {
        // The shell waits for its input to end, so the pipe is closed before the first write.
        const child = spawn("sh", ["-c", `read _; exec "$0" ${line}`, program], { cwd, env });
        await once(child.stdout.destroy(), "close");
        child.stdin.end();
        const [stderr, [status, signal]] = await Promise.all([text(child.stderr), once(child, "close")]);
        assert.equal(stderr, "");
        assert.ok(status === 0 || signal === "SIGPIPE", `it ended with ${status ?? signal}`);
      });
    }
  });
}
