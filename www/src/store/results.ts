// What the engine makes of the workspace.

import { batch, computed, effect, signal } from "@preact/signals";
import type { Diagnostic } from "obda-playground";
import { engine } from "../engine/client";
import type { EngineOperations } from "../engine/engine.worker";
import { Cancellation, Refusal, type Output } from "../workers/protocol";
import type { Settings } from "../workspace/settings";
import { QUERY_FILE, allFiles, type InputFiles } from "../workspace/workspace";
import { afterTyping } from "./typing";
import { inputs, origin, query, settings } from "./workspaces";

export interface Job {
  originId: string;
  inputs: InputFiles;
  query: string;
  settings: Settings;
  attempt: number;
}

export type Result = Output<EngineOperations["explain"]> & { job: Job };

interface Outcome {
  job: Job;
  inputDiagnostics: Diagnostic[];
  /** Absent when the inputs do not load, or the work does not end. */
  result?: Result;
  cancelled?: boolean;
  /** Why the engine died on this job. */
  crash?: string;
}

/** The engine's diagnostics for one file, with the text that their offsets count in. */
export interface Marks {
  text: string;
  diagnostics: Diagnostic[];
}

const attempt = signal(0);
const job = computed<Job>(() => ({
  originId: origin.value.id,
  inputs: inputs.value,
  query: query.value,
  settings: settings.value,
  attempt: attempt.value,
}));

const lastGood = signal<Result | undefined>(undefined);

export const outcome = signal<Outcome | undefined>(undefined);
/** The last inputs of this workspace that the engine took, whatever became of the query. */
export const loadedInputs = signal<InputFiles | undefined>(undefined);
/** The result before the last switch of a setting, for as long as the text stays the same. */
export const baseline = signal<Result | undefined>(undefined);

export const busy = computed(() => outcome.value?.job !== job.value);
/** The last good result. Until there is one, the steps that ran before the error. */
export const result = computed(() => lastGood.value ?? outcome.value?.result);
export const stale = computed(() => result.value !== outcome.value?.result);
export const inputsStale = computed(() => !!loadedInputs.value && loadedInputs.value !== outcome.value?.job.inputs);

/** The files as a job saw them. */
export function filesOf({ inputs, query }: Job) {
  return [...Object.values(inputs).flatMap(allFiles), { name: QUERY_FILE, text: query }];
}

export const marks = computed(() => {
  const byFile = new Map<string, Marks>();
  if (!outcome.value) return byFile;
  const { job, inputDiagnostics, result } = outcome.value;
  const all = [...inputDiagnostics, ...(result?.diagnostics ?? [])];
  for (const { name, text } of filesOf(job)) {
    byFile.set(name, { text, diagnostics: all.filter(({ location }) => location?.file === name) });
  }
  return byFile;
});

export function runAgain() {
  attempt.value += 1;
}

async function perform(job: Job, signal: AbortSignal): Promise<Outcome> {
  try {
    const result = { ...(await engine.run(job.inputs, "explain", [job.query, job.settings], signal)), job };
    return { job, inputDiagnostics: result.warnings, result };
  } catch (error) {
    if (error instanceof Refusal) return { job, inputDiagnostics: error.diagnostics };
    if (error instanceof Cancellation) return { job, inputDiagnostics: [], cancelled: true };
    return { job, inputDiagnostics: [], crash: (error as Error).message };
  }
}

function accept(finished: Outcome) {
  const { job, result } = finished;
  if (outcome.value?.job.originId !== job.originId) {
    lastGood.value = undefined;
    loadedInputs.value = undefined;
  }
  const before = lastGood.value;
  const isGood = result && (result.answers || result.sql !== undefined);
  const switched = before?.job.inputs === job.inputs && before.job.query === job.query;
  outcome.value = finished;
  baseline.value = isGood && switched && before.job.settings !== job.settings ? before : undefined;
  if (result) loadedInputs.value = job.inputs;
  if (isGood) lastGood.value = result;
}

export function startResults() {
  effect(() => {
    const next = job.value;
    return afterTyping(async (signal) => {
      const finished = await perform(next, signal);
      if (!signal.aborted) batch(() => accept(finished));
    });
  });
}
