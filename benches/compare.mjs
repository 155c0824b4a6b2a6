// Measures the engine beside Ontop and Oxigraph, and prints the results in Markdown. docs/performance.md has the method.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { plot } from "./compare/support/plot.mjs";
import { detailTable, summaryTable } from "./compare/support/report.mjs";

/** Each is a module whose default export gives `{ measures, details }`. */
const ROWS = ["start-up", "translation", "sql", "endpoint", "lubm-load", "lubm-wasm", "size", "growth", "rewriting"];

function usage(problem) {
  console.error(`${problem}\nUsage: node benches/compare.mjs [--plot] [ROW]...\nRows: ${ROWS.join(", ")}`);
  process.exit(2);
}

function readArguments() {
  try {
    return parseArgs({ options: { plot: { type: "boolean" } }, allowPositionals: true });
  } catch (error) {
    return usage(error.message);
  }
}

const { values, positionals } = readArguments();
for (const name of positionals) if (!ROWS.includes(name)) usage(`There is no row "${name}".`);
if (values.plot && positionals.length > 0) usage("The plot needs all rows.");

const measures = [];
for (const name of positionals.length > 0 ? positionals : ROWS) {
  console.error(`Measuring ${name}, at ${process.uptime().toFixed(0)} s`);
  const result = await (await import(`./compare/${name}.mjs`)).default();
  for (const detail of result.details) console.log(detailTable(detail));
  measures.push(...result.measures);
}
if (measures.length > 0) console.log(summaryTable(measures));
if (values.plot) writeFileSync(join(import.meta.dirname, "../docs/performance.svg"), plot(measures));
// The servers that rows share run until now, and stop on exit. The callback waits for a pipe to take the report.
process.stdout.write("", () => process.exit());
