// What the page shows of the workspace.

import { batch, computed, signal } from "@preact/signals";
import type { Location, StepId } from "obda-playground";
import { INPUT_KINDS, QUERY_FILE, allFiles, type InputKind } from "../workspace/workspace";
import { result, type Result } from "./results";
import { inputs } from "./workspaces";

/** Each view, with the input that stands beside it at first. */
export const VIEWS = {
  Pipeline: "mapping",
  Hierarchy: "ontology",
  Schema: "database",
  Tables: "database",
  Triples: "mapping",
} satisfies Record<string, InputKind>;

export type View = keyof typeof VIEWS;

/** A panel that opens under the strip of steps. */
export type Inspector = { name: "Rules" | "PostgreSQL" | "Consistency" } | { name: "Why"; result: Result; row: number };

export const view = signal<View>("Pipeline");
export const activeInput = signal<InputKind>(VIEWS.Pipeline);
export const activeStep = signal<StepId>("unfold");
/** It carries over to each step that has such a tab, so that steps can be compared in one notation. */
export const stepTab = signal("");
/** The index of the tree witness that the picture of the query shows. */
export const activeWitness = signal(0);
const inspector = signal<Inspector | undefined>(undefined);
/** The reasons for an answer go when their answers do. */
export const openInspector = computed(() =>
  inspector.value?.name === "Why" && inspector.value.result !== result.value ? undefined : inspector.value,
);
/** The name of the panel that has the whole window. */
export const enlarged = signal<string | undefined>(undefined);
/** A place that its editor has yet to show. */
export const pendingJump = signal<Location | undefined>(undefined);

export function showView(shown: View) {
  if (shown === view.value) return;
  batch(() => {
    view.value = shown;
    activeInput.value = VIEWS[shown];
    enlarged.value = undefined;
  });
}

/** Which of an input's files is in its editor, if it has one of this name. */
export const activeFile = signal<string | undefined>(undefined);

export function showInput(kind: InputKind, file = activeFile.value) {
  batch(() => {
    activeInput.value = kind;
    activeFile.value = file;
  });
}

export function showStep(id: StepId) {
  batch(() => {
    activeStep.value = id;
    inspector.value = undefined;
  });
}

export function showStepTab(label: string) {
  stepTab.value = label;
}

export function showWitness(index: number) {
  activeWitness.value = index;
}

export function inspect(shown: Inspector | undefined) {
  batch(() => {
    if (shown) showView("Pipeline");
    inspector.value = shown;
    enlarged.value = undefined;
  });
}

export function enlarge(panel: string | undefined) {
  enlarged.value = panel;
}

export function jumpTo(place: Location) {
  const kind = INPUT_KINDS.find((candidate) =>
    allFiles(inputs.value[candidate]).some(({ name }) => name === place.file),
  );
  if (!kind && place.file !== QUERY_FILE) return;
  batch(() => {
    if (kind) showInput(kind, place.file);
    else showView("Pipeline");
    enlarged.value = undefined;
    pendingJump.value = place;
  });
}

export function finishJump() {
  pendingJump.value = undefined;
}
