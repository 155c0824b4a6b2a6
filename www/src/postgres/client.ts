import { onAllRows } from "../answers/client";
import { engine } from "../engine/client";
import type { Result } from "../store/results";
import { Runner } from "../workers/runner";
import type { InputFiles } from "../workspace/workspace";
import type { PostgresOperations } from "./postgres.worker";

export const postgres = new Runner<string, PostgresOperations>(
  () => new Worker(new URL("./postgres.worker.ts", import.meta.url), { type: "module" }),
);

const dumps = new WeakMap<InputFiles, string>();

/** Runs the SQL of a result on the same tables in PostgreSQL, and compares the answers. */
export async function runOnPostgres({ job, answers }: Result, signal: AbortSignal) {
  const { inputs, query, settings } = job;
  const statements = await engine.run(inputs, "translateForPostgres", [query, settings], signal);
  const dump = dumps.get(inputs) ?? (await engine.run(inputs, "dump", [], signal));
  dumps.set(inputs, dump);
  const run = await postgres.run(dump, "run", [statements, answers?.kind ?? "solutions"], signal);
  return { ...run, difference: answers && (await onAllRows("compareAnswers", [answers, run.answers], signal)) };
}
