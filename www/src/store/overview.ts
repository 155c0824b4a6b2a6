// The terms, tables and mappings of the loaded inputs, for completion and for the pictures.

import { batch, computed, effect, signal } from "@preact/signals";
import type { Overview } from "obda-playground";
import { engine } from "../engine/client";
import type { InputFiles } from "../workspace/workspace";
import { loadedInputs, outcome } from "./results";

export interface Loaded extends Overview {
  inputs: InputFiles;
}

export const overview = signal<Loaded | undefined>(undefined);
export const overviewError = signal<Error | undefined>(undefined);
export const overviewBusy = signal(false);

const reasoning = computed(() => outcome.value?.job.settings.reasoning);
const attempt = computed(() => outcome.value?.job.attempt);

function accept(loaded: Loaded | undefined, error?: Error) {
  batch(() => {
    overview.value = loaded;
    overviewError.value = error;
    overviewBusy.value = false;
  });
}

export function startOverview() {
  effect(() => {
    const [inputs, options] = [loadedInputs.value, { reasoning: reasoning.value }];
    // Running the query again brings this along.
    void attempt.value;
    if (!inputs) return accept(undefined);
    overviewError.value = undefined;
    overviewBusy.value = true;
    const controller = new AbortController();
    const { signal } = controller;
    engine.run(inputs, "overview", [options], signal).then(
      (value) => signal.aborted || accept({ ...value, inputs }),
      (error: Error) => signal.aborted || accept(overview.peek(), error),
    );
    return () => controller.abort();
  });
}
