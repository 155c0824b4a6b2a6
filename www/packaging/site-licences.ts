import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Plugin } from "vite";
import { CRATE_NOTICES, writeNotices, type Component } from "./licences.ts";
import { describePackage, findPackage, packagesOf } from "./modules.ts";

/** PGlite's wasm has these compiled in, and its package carries no notice of them. */
const IN_PGLITE: Component[] = [
  { name: "PostgreSQL", licence: "PostgreSQL" },
  { name: "ICU", licence: "ICU", authors: ["Unicode, Inc.", "IBM and others"] },
  { name: "zlib", licence: "Zlib", authors: ["Jean-loup Gailly", "Mark Adler"] },
  { name: "libxml2 and libxslt", licence: "MIT", authors: ["Daniel Veillard"] },
  { name: "OSSP uuid", licence: "MIT", authors: ["Ralf S. Engelschall", "The OSSP Project"] },
  { name: "Emscripten and musl", licence: "MIT", authors: ["The Emscripten authors", "Rich Felker and others"] },
].map((component) => ({ ...component, name: `${component.name}, in PGlite` }));

/**
 * The page, each worker and the service worker are builds of their own. Each takes a `collect()`, and the page's takes
 * `write` too, which puts the licences of them all into `licences.txt`. `pkg` is the folder of the engine's package.
 */
export function siteLicences(pkg: string) {
  const bundled = new Set<string>();
  const collect = (): Plugin => ({
    name: "collect-bundled-modules",
    generateBundle(_, bundle) {
      for (const file of Object.values(bundle)) {
        if (file.type === "chunk") for (const id of file.moduleIds) bundled.add(id);
      }
    },
  });

  let [root, output] = ["", ""];
  const write: Plugin = {
    name: "write-licences",
    apply: "build",
    configResolved(config) {
      [root, output] = [config.root, resolve(config.root, config.build.outDir)];
    },
    closeBundle: {
      // The service worker is built in this hook too.
      order: "post",
      handler(error) {
        if (error) return;
        // Their helpers are in the bundle, as modules with no file.
        const bundlers = ["vite", "rolldown"].map((name) => describePackage(findPackage(name, root)));
        const notices = [
          writeNotices("OBDA Playground", [describePackage(pkg)]),
          writeNotices("The libraries of the page", [...packagesOf(bundled), ...bundlers, ...IN_PGLITE]),
          readFileSync(join(pkg, CRATE_NOTICES), "utf8"),
        ];
        // A static host may name no encoding for a text file, and then the byte order mark does.
        writeFileSync(join(output, "licences.txt"), `\uFEFF${notices.join("\n")}`);
      },
    },
  };
  return { collect, write };
}
