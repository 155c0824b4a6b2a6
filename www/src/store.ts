// The page's state, and every action on it. Components read the signals and call the functions.

import { batch, computed, effect, signal } from "@preact/signals";
import type { Diagnostic, Location, StepId } from "obda-playground";
import { copyText } from "./clipboard";
import { EngineClient } from "./engine/client";
import type { Job, Outcome, Result } from "./engine/protocol";
import { LinkError, readFragment, writeFragment } from "./workspace/link";
import { SAMPLES } from "./workspace/samples";
import { INPUT_KINDS, QUERY_FILE, hasEdits, queryText } from "./workspace/workspace";
import type { InputKind, Origin, Settings, TextFile, Workspace } from "./workspace/workspace";

const TYPING_PAUSE_MS = 200;

export interface Notice {
  tone: "info" | "error";
  text: string;
  link?: string;
  undo?: () => void;
}

/** The engine's diagnostics for one file, with the text that their offsets count in. */
export interface Marks {
  text: string;
  diagnostics: Diagnostic[];
}

const [firstSample] = SAMPLES;
if (!firstSample) throw new Error("The site was built without samples.");

// What the person is working on.

export const origins = signal(SAMPLES);
export const origin = signal(firstSample);
const drafts = signal<Record<string, Workspace>>({});
export const workspace = computed(() => drafts.value[origin.value.id] ?? origin.value.workspace);

// What the page shows of it.

export const activeInput = signal<InputKind>("mapping");
export const activeStep = signal<StepId>("unfold");
export const checkingConsistency = signal(false);
export const notice = signal<Notice | undefined>(undefined);
/** A place that its editor has yet to show. */
export const pendingJump = signal<Location | undefined>(undefined);

// What the engine makes of it.

const inputs = computed(() => workspace.value.inputs);
const query = computed(() => queryText(workspace.value));
export const settings = computed(() => workspace.value.settings);
const job = computed<Job>(() => ({
  inputs: inputs.value,
  query: query.value,
  settings: settings.value,
  validate: checkingConsistency.value,
}));

const latest = signal<{ job: Job; outcome: Outcome } | undefined>(undefined);
const lastGood = signal<{ origin: Origin; result: Result } | undefined>(undefined);

export const outcome = computed(() => latest.value?.outcome);
export const busy = computed(() => latest.value?.job !== job.value);
/** The last good result. Until there is one, the steps that ran before the error. */
export const result = computed(() => lastGood.value?.result ?? outcome.value?.result);
export const stale = computed(() => result.value !== outcome.value?.result);

export const marks = computed(() => {
  const byFile = new Map<string, Marks>();
  if (!latest.value) return byFile;
  const { job, outcome } = latest.value;
  const all = [...outcome.inputDiagnostics, ...outcome.queryDiagnostics];
  for (const { name, text } of [...Object.values(job.inputs), { name: QUERY_FILE, text: job.query }]) {
    byFile.set(name, { text, diagnostics: all.filter(({ location }) => location?.file === name) });
  }
  return byFile;
});

export function isEdited({ id, workspace: original }: Origin): boolean {
  const draft = drafts.value[id];
  return draft !== undefined && hasEdits(draft, original);
}

// Actions.

let lastKeystroke = -TYPING_PAUSE_MS;

function update(change: Partial<Workspace>) {
  // A notice's link or its undo speaks of the workspace before this change.
  dismissNotice();
  drafts.value = { ...drafts.value, [origin.value.id]: { ...workspace.value, ...change } };
}

export function chooseOrigin(id: string) {
  batch(() => {
    origin.value = origins.value.find((candidate) => candidate.id === id) ?? origin.value;
    dismissNotice();
  });
}

export function chooseQuery(activeQuery: number) {
  update({ activeQuery });
}

export function editQuery(text: string) {
  lastKeystroke = performance.now();
  const { queries, activeQuery } = workspace.value;
  update({ queries: queries.map((file, index) => (index === activeQuery ? { ...file, text } : file)) });
}

export function editInput(kind: InputKind, change: Partial<TextFile>) {
  lastKeystroke = performance.now();
  update({ inputs: { ...inputs.value, [kind]: { ...inputs.value[kind], ...change } } });
}

export function changeSettings(change: Partial<Settings>) {
  update({ settings: { ...settings.value, ...change } });
}

export function resetEdits() {
  if (!isEdited(origin.value)) return;
  const edited = workspace.value;
  const undo = () => update(edited);
  update({ ...origin.value.workspace, activeQuery: edited.activeQuery });
  notice.value = { tone: "info", text: `“${origin.value.title}” is back to its original text.`, undo };
}

export function showInput(kind: InputKind) {
  activeInput.value = kind;
}

export function showStep(id: StepId) {
  activeStep.value = id;
}

export function showConsistency(shown: boolean) {
  checkingConsistency.value = shown;
}

export function dismissNotice() {
  notice.value = undefined;
}

export function jumpTo(place: Location) {
  const kind = INPUT_KINDS.find((candidate) => inputs.value[candidate].name === place.file);
  if (!kind && place.file !== QUERY_FILE) return;
  batch(() => {
    if (kind) showInput(kind);
    pendingJump.value = place;
  });
}

export function finishJump() {
  pendingJump.value = undefined;
}

export async function share() {
  try {
    const link = new URL(await writeFragment(workspace.value), location.href).href;
    const lead = (await copyText(link)) ? "Link copied." : "Copy this link.";
    notice.value = { tone: "info", text: `${lead} It holds the whole workspace; nothing is uploaded.`, link };
  } catch (error) {
    reportLinkError(error);
  }
}

/** A link opens beside the samples, so it overwrites nobody's edits. */
async function openLink() {
  try {
    const shared = await readFragment(location.hash);
    if (!shared) return;
    const number = origins.value.length - SAMPLES.length + 1;
    const id = `link/${number}`;
    const title = number === 1 ? "Shared link" : `Shared link ${number}`;
    origins.value = [...origins.value, { id, title, description: "Opened from a link.", workspace: shared }];
    chooseOrigin(id);
  } catch (error) {
    reportLinkError(error);
  }
}

function reportLinkError(error: unknown) {
  if (!(error instanceof LinkError)) throw error;
  notice.value = { tone: "error", text: error.message };
}

function accept(finished: Job, outcome: Outcome) {
  if (finished !== job.value) return;
  const { result } = outcome;
  batch(() => {
    latest.value = { job: finished, outcome };
    if (result && (result.answers || result.sql !== undefined)) lastGood.value = { origin: origin.value, result };
    else if (lastGood.value?.origin !== origin.value) lastGood.value = undefined;
  });
}

/** Opens the link in the address, if there is one, and from then on keeps the results up to date. */
export async function start() {
  addEventListener("hashchange", openLink);
  await openLink();
  const client = new EngineClient(accept);
  effect(() => {
    const next = job.value;
    // Typing waits for a pause; a click runs at once.
    const timer = setTimeout(() => client.submit(next), lastKeystroke + TYPING_PAUSE_MS - performance.now());
    return () => clearTimeout(timer);
  });
}
