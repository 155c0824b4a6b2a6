// The autosave's records in IndexedDB. `origin/ID` is a workspace of the user's as it first opened, `draft/ID` is
// the present state of one or of a sample, and `current` is the ID that was last in view.

import { createStore, delMany, entries, promisifyRequest, set } from "idb-keyval";
import { hasSourceDialect, readFields, readStored, toStored, type StoredWorkspace, type Titled } from "./stored";

/** Version 2 adds the source dialect. */
const VERSIONS: unknown[] = [1, 2];

const versionFor = (content: Titled) => (hasSourceDialect(content) ? 2 : 1);

interface Draft extends Titled {
  /** Changes with the text, so that a tab can tell that another has written. Absent until the first edit. */
  revision?: string;
  /** A sample that is not edited follows the site's own text. */
  edited: boolean;
}

interface DraftRecord extends StoredWorkspace, Omit<Draft, keyof Titled> {
  version: number;
}

export interface Contents {
  current?: string;
  origins: Map<string, Titled>;
  drafts: Map<string, Draft>;
  /** Records of a newer version, or damaged ones. They are never written over. */
  unreadable: number;
}

const store = createStore("obda-playground", "workspaces");

function readDraft(record: unknown): Draft {
  const { version, revision, edited } = readFields(record);
  if (!VERSIONS.includes(version)) throw new TypeError("another version wrote it");
  return { ...readStored(record), revision: typeof revision === "string" ? revision : undefined, edited: !!edited };
}

export async function readAll(): Promise<Contents> {
  const contents: Contents = { origins: new Map(), drafts: new Map(), unreadable: 0 };
  for (const [key, record] of await entries<string, unknown>(store)) {
    const [, kind, id = ""] = /^(origin|draft)\/(.*)/.exec(key) ?? [];
    try {
      if (key === "current") contents.current = String(record);
      else if (kind) contents[kind === "origin" ? "origins" : "drafts"].set(id, readDraft(record));
    } catch {
      contents.unreadable += 1;
    }
  }
  return contents;
}

export function writeCurrent(id: string) {
  return set("current", id, store);
}

export function writeOrigin(id: string, content: Titled) {
  return set(`origin/${id}`, { version: versionFor(content), ...toStored(content) }, store);
}

export function erase(id: string) {
  return delMany([`origin/${id}`, `draft/${id}`], store);
}

/**
 * Writes a draft that follows the revision `base`. If the record holds other text, an edit moves that record to
 * `spareId` first, and a mere change of settings is not written. Says whether a record moved.
 */
export function writeDraft(id: string, draft: Draft, base: string | undefined, spareId: string) {
  const { revision, edited } = draft;
  const record: DraftRecord = { version: versionFor(draft), revision, edited, ...toStored(draft) };
  return store("readwrite", (records) => {
    let moved = false;
    const read: IDBRequest<DraftRecord | undefined> = records.get(`draft/${id}`);
    read.onsuccess = () => {
      const stored = read.result;
      if (stored && (!VERSIONS.includes(stored.version) || stored.revision !== base)) {
        if (revision === base) return;
        records.put({ ...stored, title: `${stored.title} (other tab)` }, `draft/${spareId}`);
        moved = true;
      }
      records.put(record, `draft/${id}`);
    };
    return promisifyRequest(records.transaction).then(() => moved);
  });
}
