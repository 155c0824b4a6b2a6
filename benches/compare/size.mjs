// The engine's download, gzipped as scripts/check-size does it.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { limited } from "./support/measure.mjs";

function megabytes(path) {
  const input = readFileSync(new URL(path, import.meta.url));
  return execFileSync("gzip", ["-9"], { input, maxBuffer: 2 ** 30 }).length / 1e6;
}

export default function () {
  const ours = megabytes("../../pkg/obda_playground_bg.wasm");
  const theirs = megabytes("../node_modules/oxigraph/web_bg.wasm");
  return {
    measures: [limited(3, { work: "The wasm, gzipped", peer: "Oxigraph", unit: "MB", ours, theirs })],
    details: [],
  };
}
