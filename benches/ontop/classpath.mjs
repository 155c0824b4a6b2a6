// Builds the peer into the project's cache folder, once for each state of its sources.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, renameSync, rmSync } from "node:fs";
import { delimiter, join } from "node:path";

const here = (name) => join(import.meta.dirname, name);

/** The folder for these sources. It gets its name only when `build` has filled it. */
function cached(sources, build) {
  const script = ["-c", 'source "$1" && printf %s "$cache"', "bash", here("../../scripts/env.sh")];
  const hash = createHash("sha256");
  for (const name of sources) hash.update(readFileSync(here(name)));
  const folder = join(execFileSync("bash", script, { encoding: "utf8" }), "ontop", hash.digest("hex").slice(0, 12));
  if (existsSync(folder)) return folder;
  const draft = `${folder}.${process.pid}`;
  try {
    build(draft);
    renameSync(draft, folder);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}

function run(program, ...args) {
  try {
    // Standard output is the report's.
    execFileSync(program, args, { stdio: ["ignore", 2, 2] });
  } catch (error) {
    if (error.code !== "ENOENT") throw error;
    throw new Error(`${program} is missing. Install Maven and a JDK (on Debian: maven default-jdk-headless).`, {
      cause: error,
    });
  }
}

export function classpath() {
  const libraries = cached(["pom.xml"], (folder) => {
    console.error("Fetching Ontop with Maven (a few minutes)");
    const goal = "org.apache.maven.plugins:maven-dependency-plugin:2.8:copy-dependencies";
    run("mvn", "--quiet", "--batch-mode", "--file", here("pom.xml"), goal, `-DoutputDirectory=${folder}`);
  });
  const jars = join(libraries, "*");
  const classes = cached(["pom.xml", "Peer.java"], (folder) =>
    run("javac", "-proc:none", "-cp", jars, "-d", folder, here("Peer.java")),
  );
  return [classes, jars].join(delimiter);
}
