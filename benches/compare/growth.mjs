// How loading and selective queries in wasm grow with the rows of LUBM, and loading with the mappings of NPD.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { share } from "./support/measure.mjs";
import { highest } from "./support/statistics.mjs";

const FACTORS = [1, 2, 5, 10];

function series(name) {
  const program = join(import.meta.dirname, "support/sized.mjs");
  return FACTORS.map((factor) => JSON.parse(execFileSync(process.execPath, [program, name, String(factor)])));
}

const loadRows = (label, sizes) =>
  sizes.map(({ time, bytes }, at) => [
    label,
    `×${FACTORS[at]}`,
    time,
    bytes / 1e6,
    time / sizes[0].time,
    bytes / sizes[0].bytes,
  ]);

export default function () {
  const [lubm, npd] = [series("lubm"), series("npd")];
  const [small, large] = [lubm[0], lubm.at(-1)];
  const queries = large.queries.map(({ name, time }, at) => ({ name, ours: time, theirs: small.queries[at].time }));
  const worst = highest(queries, ({ ours, theirs }) => ours / theirs);
  const measure = (atMost, what, unit, ours, theirs) =>
    share(atMost, { work: `LUBM ×10 in wasm, ${what}`, peer: "ours on LUBM(1)", unit, ours, theirs });
  return {
    measures: [
      measure(11, "load time", "ms", large.time, small.time),
      measure(11, "memory", "MB", large.bytes / 1e6, small.bytes / 1e6),
      measure(2, `worst selective query: ${worst.name}`, "ms", worst.ours, worst.theirs),
    ],
    details: [
      {
        title: "Growth of loading, in wasm",
        columns: ["input", "size", "ms", "MB", "time / that of ×1", "memory / that of ×1"],
        rows: [...loadRows("LUBM's rows", lubm), ...loadRows("NPD's mapping", npd)],
      },
      {
        title: "Growth of selective queries, in wasm",
        columns: ["query", "LUBM(1), ms", "LUBM ×10, ms", "ratio"],
        rows: queries.map(({ name, ours, theirs }) => [name, theirs, ours, ours / theirs]),
      },
    ],
  };
}
