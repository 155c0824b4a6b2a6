// What the person is working on. Each sample, link and import is an origin with a draft of its own, so opening one
// never overwrites another.

import { batch, computed, signal } from "@preact/signals";
import { SAMPLES } from "../workspace/samples";
import type { Settings } from "../workspace/settings";
import type { Titled } from "../workspace/stored";
import { FIRST_QUERY, QUERY_FILE, hasEdits, newWorkspace, queryText } from "../workspace/workspace";
import { withActiveQuery, withQueryText } from "../workspace/workspace";
import type { InputFile, InputKind, Origin, TextFile, Workspace } from "../workspace/workspace";
import { dismissNotice, inform, notice } from "./notices";
import { noteKeystroke } from "./typing";

const [firstSample] = SAMPLES;
if (!firstSample) throw new Error("The site was built without samples.");

export const ownOrigins = signal<Origin[]>([]);
export const drafts = signal<ReadonlyMap<string, Workspace>>(new Map());
export const chosenId = signal(firstSample.id);

export const origins = computed(() => [...SAMPLES, ...ownOrigins.value]);
export const origin = computed(() => origins.value.find(({ id }) => id === chosenId.value) ?? firstSample);
export const workspace = computed(() => currentOf(origin.value));
export const inputs = computed(() => workspace.value.inputs);
export const query = computed(() => queryText(workspace.value));
export const settings = computed(() => workspace.value.settings);

export function currentOf({ id, workspace: original }: Origin): Workspace {
  return drafts.value.get(id) ?? original;
}

export function isEdited(candidate: Origin): boolean {
  return hasEdits(currentOf(candidate), candidate.workspace);
}

/** A workspace that began blank has no text to go back to, and would lose all. */
export const canReset = computed(
  () => isEdited(origin.value) && hasEdits(origin.value.workspace, newWorkspace([], [])),
);

/** Begins with the time, so that ids sort by age. */
export function newId(): string {
  return `${Date.now().toString(36)}-${crypto.getRandomValues(new Uint32Array(1)).join("")}`;
}

export function ownOrigin(id: string, { title, workspace }: Titled): Origin {
  return { id, title, workspace, description: "A workspace of your own." };
}

export function setDraft(id: string, draft: Workspace) {
  drafts.value = new Map(drafts.value).set(id, draft);
}

function update(change: Partial<Workspace>) {
  const changed = { ...workspace.value, ...change };
  batch(() => {
    // A notice speaks of the workspace before this change. Its undo holds until it would write over new text.
    if (!notice.value?.action || hasEdits(changed, workspace.value)) dismissNotice();
    setDraft(origin.value.id, changed);
  });
}

export function chooseOrigin(id: string) {
  batch(() => {
    chosenId.value = id;
    dismissNotice();
  });
}

export function addWorkspace({ title: wanted, workspace }: Titled) {
  let title = wanted;
  for (let number = 2; origins.value.some((other) => other.title === title); number++) title = `${wanted} ${number}`;
  const added = ownOrigin(newId(), { title, workspace });
  batch(() => {
    ownOrigins.value = [...ownOrigins.value, added];
    chooseOrigin(added.id);
  });
}

export function addBlankWorkspace() {
  addWorkspace({ title: "Untitled", workspace: newWorkspace([], []) });
}

export function deleteWorkspace() {
  const [deleted, draft] = [origin.value, workspace.value];
  const undo = () =>
    batch(() => {
      ownOrigins.value = [...ownOrigins.value, deleted];
      setDraft(deleted.id, draft);
      chooseOrigin(deleted.id);
    });
  batch(() => {
    ownOrigins.value = ownOrigins.value.filter((other) => other !== deleted);
    drafts.value = new Map([...drafts.value].filter(([id]) => id !== deleted.id));
    inform(`“${deleted.title}” is deleted.`, { action: { label: "Undo", perform: undo } });
  });
}

export function chooseQuery(index: number) {
  update(withActiveQuery(workspace.value, index));
}

/** The new query starts with the prefixes of the one in view. */
export function addQuery() {
  const prefixes = query.value.match(/^\s*PREFIX .*\n/gim)?.join("") ?? "";
  const queries = [...workspace.value.queries, { name: QUERY_FILE, text: `# My query\n${prefixes}\n${FIRST_QUERY}` }];
  update(withActiveQuery({ ...workspace.value, queries }, queries.length - 1));
}

export function addQueries(added: TextFile[]) {
  const { queries } = workspace.value;
  update(withActiveQuery({ ...workspace.value, queries: [...queries, ...added] }, queries.length));
}

export function editQuery(text: string) {
  noteKeystroke();
  update(withQueryText(workspace.value, text));
}

export function editInput(kind: InputKind, change: Partial<InputFile>) {
  noteKeystroke();
  update({ inputs: { ...inputs.value, [kind]: { ...inputs.value[kind], ...change } } });
}

export function editConsole(text: string) {
  noteKeystroke();
  update({ console: text });
}

export function changeSettings(change: Partial<Settings>) {
  update({ settings: { ...settings.value, ...change } });
}

export function resetEdits() {
  if (!canReset.value) return;
  const [edited, { title, workspace: original }] = [workspace.value, origin.value];
  update(withActiveQuery(original, original.queries[edited.activeQuery] ? edited.activeQuery : 0));
  inform(`“${title}” is back to its original text.`, { action: { label: "Undo", perform: () => update(edited) } });
}
