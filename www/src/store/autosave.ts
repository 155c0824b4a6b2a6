// Keeps the browser's storage and the workspaces in step, in both directions: another tab may write too.

import { batch, effect, signal } from "@preact/signals";
import { isSample } from "../workspace/samples";
import { erase, readAll, writeCurrent, writeDraft, writeOrigin, type Contents } from "../workspace/storage";
import { allFiles, hasEdits, type Origin, type Workspace } from "../workspace/workspace";
import { complain, inform } from "./notices";
import { chosenId, drafts, newId, origin, origins, ownOrigin, ownOrigins, setDraft, workspace } from "./workspaces";

/** Above this size a workspace is written after a pause, and below it at each change. */
const LARGE_CHARACTERS = 1_000_000;
const LARGE_PAUSE_MS = 1000;

export const saveState = signal<"saved" | "saving" | "failed">("saved");

/** What this tab last read or wrote. */
const savedOrigins = new Set<string>();
const savedDrafts = new Map<string, { workspace: Workspace; revision?: string }>();
let savedCurrent: string | undefined;

let turn: Promise<void> = Promise.resolve();
let changes = 0;

function inTurn(work: () => Promise<void>): Promise<void> {
  return (turn = turn.then(work).catch(fail));
}

function fail(error: unknown) {
  if (saveState.value !== "failed") {
    complain(
      `This browser does not keep your work (${String(error)}). Export it from the Files menu before you leave.`,
    );
  }
  saveState.value = "failed";
}

/** Takes what is stored, except where this tab has changes that it has yet to write. */
function adopt(contents: Contents) {
  // A draft without an origin is of a sample that the site no longer has, or was moved aside by another tab.
  const orphans = [...contents.drafts].filter(([id, { edited }]) => edited && !isSample(id));
  for (const [id, content] of [...contents.origins, ...orphans]) {
    if (savedOrigins.has(id)) continue;
    savedOrigins.add(id);
    ownOrigins.value = [...ownOrigins.value, ownOrigin(id, content)];
  }
  for (const { id, workspace: original } of origins.value) {
    const [stored, known] = [contents.drafts.get(id), savedDrafts.get(id)];
    if (!stored || drafts.value.get(id) !== known?.workspace || (known && known.revision === stored.revision)) continue;
    const { activeQuery, settings } = stored.workspace;
    const workspace = stored.edited
      ? stored.workspace
      : { ...original, settings, activeQuery: original.queries[activeQuery] ? activeQuery : 0 };
    savedDrafts.set(id, { workspace, revision: stored.revision });
    setDraft(id, workspace);
  }
}

async function refresh() {
  const contents = await readAll();
  batch(() => adopt(contents));
}

async function saveDraft({ id, title, workspace: original }: Origin, workspace: Workspace) {
  const base = savedDrafts.get(id);
  const revision = hasEdits(workspace, base?.workspace ?? original) ? newId() : base?.revision;
  // A workspace of the user's own counts as edited, so that it is found even if another tab deletes its origin.
  const edited = !isSample(id) || hasEdits(workspace, original);
  const moved = await writeDraft(id, { title, workspace, revision, edited }, base?.revision, newId());
  savedDrafts.set(id, { workspace, revision });
  if (!moved) return;
  const known = ownOrigins.value.length;
  await refresh();
  if (ownOrigins.value.length > known) {
    inform(`Another tab changed “${title}” too. Its text is kept as “${title} (other tab)”.`);
  }
}

async function save() {
  const change = changes;
  for (const each of origins.value) {
    const draft = drafts.value.get(each.id);
    if (draft && draft !== savedDrafts.get(each.id)?.workspace) await saveDraft(each, draft);
    if (isSample(each.id) || savedOrigins.has(each.id)) continue;
    await writeOrigin(each.id, each);
    savedOrigins.add(each.id);
  }
  for (const id of savedOrigins) {
    if (ownOrigins.value.some((kept) => kept.id === id)) continue;
    await erase(id);
    savedOrigins.delete(id);
    savedDrafts.delete(id);
  }
  const { id } = origin.value;
  if (savedCurrent !== id) await writeCurrent(id);
  savedCurrent = id;
  if (change === changes) saveState.value = "saved";
}

/** Says whether everything is stored. */
export async function saveNow(): Promise<boolean> {
  await inTurn(save);
  return saveState.value !== "failed";
}

async function restore() {
  const contents = await readAll();
  savedCurrent = contents.current;
  batch(() => {
    adopt(contents);
    chosenId.value = contents.current ?? chosenId.value;
  });
  if (contents.unreadable > 0) {
    complain("Some saved work is damaged, or comes from a newer version of the playground. It is left as it is.");
  }
}

export async function startAutosave() {
  await inTurn(restore);
  effect(() => {
    // Reading them subscribes to them.
    void [drafts.value, ownOrigins.value];
    const size = Object.values(workspace.value.inputs)
      .flatMap(allFiles)
      .reduce((sum, { text }) => sum + text.length, 0);
    changes += 1;
    if (saveState.peek() === "saved") saveState.value = "saving";
    const timer = setTimeout(saveNow, size > LARGE_CHARACTERS ? LARGE_PAUSE_MS : 0);
    return () => clearTimeout(timer);
  });
  addEventListener("focus", () => inTurn(refresh));
  addEventListener("beforeunload", (event) => {
    const hasWork = ownOrigins.value.length + drafts.value.size > 0;
    if (saveState.value === "saved" || !hasWork) return;
    void saveNow();
    event.preventDefault();
  });
}
