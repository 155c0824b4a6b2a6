// The terms, tables and mappings of the loaded inputs, for completion and for the pictures.

import { computed, effect, signal } from "@preact/signals";
import type { Overview } from "obda-playground";
import { engine } from "../engine/client";
import type { InputFiles } from "../workspace/workspace";
import { loadedInputs, outcome } from "./results";

export interface Loaded extends Overview {
  inputs: InputFiles;
}

export const overview = signal<Loaded | undefined>(undefined);
export const overviewError = signal<Error | undefined>(undefined);
export const overviewBusy = computed(() => overview.value?.inputs !== loadedInputs.value && !overviewError.value);

const reasoning = computed(() => outcome.value?.job.settings.reasoning);
const attempt = computed(() => outcome.value?.job.attempt);

export function startOverview() {
  effect(() => {
    const [inputs, options] = [loadedInputs.value, { reasoning: reasoning.value }];
    // Running the query again brings this along.
    void attempt.value;
    overviewError.value = undefined;
    if (!inputs) return void (overview.value = undefined);
    const controller = new AbortController();
    const { signal } = controller;
    engine.run(inputs, "overview", [options], signal).then(
      (value) => signal.aborted || (overview.value = { ...value, inputs }),
      (error: Error) => signal.aborted || (overviewError.value = error),
    );
    return () => controller.abort();
  });
}
