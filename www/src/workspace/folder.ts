// A workspace as ordinary files. `workspace.json` holds the version and the settings; files without it open too.

import type { RecognizedFile } from "obda-playground";
import { DEFAULT_SETTINGS } from "./settings";
import {
  FormatError,
  hasSourceDialect,
  limitQueries,
  readFields,
  readSettings,
  readSourceDialect,
  readTitle,
  type Titled,
} from "./stored";
import { CONSOLE_FILE, INPUT_KINDS, INPUT_SYNTAXES, allFiles, newWorkspace } from "./workspace";
import type { InputFile, TextFile, Workspace } from "./workspace";

export const MANIFEST = "workspace.json";
/** Version 2 adds the source dialect. */
const VERSION = 2;

/** With what the engine takes it for, if anything. */
export type FoundFile = TextFile & Partial<Pick<RecognizedFile, "role" | "syntax">>;

interface Imported extends Titled {
  /** The names of the files that have no place in a workspace. */
  unused: string[];
}

export const baseName = (path: string) => path.slice(path.lastIndexOf("/") + 1);

/** Numbers the files, so that they keep their order and no two have one name. */
function queryPath({ name }: TextFile, index: number): string {
  const stem = baseName(name)
    .replace(/^\d+-|\.\w+$/g, "")
    .replace(/[^\p{L}\p{N}_-]+/gu, "-")
    .slice(0, 80);
  return `queries/${String(index + 1).padStart(2, "0")}-${stem}.rq`;
}

export function writeFolder({ title, workspace }: Titled): TextFile[] {
  const { inputs, queries, activeQuery, settings } = workspace;
  const version = hasSourceDialect({ title, workspace }) ? VERSION : 1;
  const manifest = { version, title, activeQuery, settings, sourceDialect: inputs.mapping.sourceDialect };
  const files = [
    ...INPUT_KINDS.flatMap((kind) => allFiles(inputs[kind])),
    { name: CONSOLE_FILE, text: workspace.console },
  ];
  return [
    { name: MANIFEST, text: `${JSON.stringify(manifest, null, 2)}\n` },
    ...files.filter(({ text }) => text !== ""),
    ...queries.map((query, index) => ({ name: queryPath(query, index), text: query.text })),
  ];
}

/** The folders in which an export has the further files of each input. */
const FURTHER = /(?:^|\/)(database|ontology|mapping|facts)\/(?:\d+\/)?[^/]+$/;

const EXPORTED_NAMES = [MANIFEST, CONSOLE_FILE, ...Object.values(INPUT_SYNTAXES).flatMap(Object.keys)];

/** Whether an export can have a file of this name. */
export function isExported(name: string): boolean {
  return EXPORTED_NAMES.includes(baseName(name)) || FURTHER.test(name) || /(^|\/)queries\/[^/]+\.rq$/.test(name);
}

/**
 * The name that a file has in a workspace, or only its kind if it cannot be that input's first file. The file's own
 * name counts in an export, and where the content is too damaged to tell.
 */
function roleOf({ name, text, role, syntax }: FoundFile, isExport: boolean): string | undefined {
  const base = baseName(name).toLowerCase();
  if (isExport && FURTHER.test(name)) return FURTHER.exec(name)?.[1];
  if (base === MANIFEST || base === CONSOLE_FILE) return base;
  if (role === "query" || syntax === "csv") return role;
  if (role === "database") return "database.sql";
  if (role)
    return `${role}.${syntax === "obda" ? "obda" : role === "ontology" && syntax?.endsWith("xml") ? "rdf" : "ttl"}`;
  if (/\.(rq|sparql)$/.test(base)) return "query";
  if (base.endsWith(".sql")) return "database.sql";
  if (base.endsWith(".obda")) return "mapping.obda";
  if (/\.(owl|rdf|owx|ofn)$/.test(base)) {
    return base === "ontology.rdf" || /^\s*<(\?xml|!|rdf:|Ontology\s)/.test(text) ? "ontology.rdf" : "ontology.ttl";
  }
  if (!/\.(ttl|nt|r2rml)$/.test(base)) return undefined;
  if (/^(facts|data|abox)|\.nt$/.test(base)) return "facts.ttl";
  const isMapping = base.startsWith("mapping") || text.includes("http://www.w3.org/ns/r2rml#");
  return isMapping && !base.startsWith("ontology") ? "mapping.ttl" : "ontology.ttl";
}

function readManifest(text: string, workspace: Workspace): Titled {
  try {
    const { version, title, activeQuery, settings, sourceDialect } = readFields(JSON.parse(text));
    if (typeof version !== "number") throw new TypeError("it has no version");
    if (version > VERSION) throw new FormatError("These files come from a newer version of the playground.");
    return {
      title: readTitle(title),
      workspace: {
        ...workspace,
        inputs: { ...workspace.inputs, mapping: { ...workspace.inputs.mapping, ...readSourceDialect(sourceDialect) } },
        activeQuery: typeof activeQuery === "number" && workspace.queries[activeQuery] ? activeQuery : 0,
        settings: readSettings({ ...DEFAULT_SETTINGS, ...readFields(settings) }),
      },
    };
  } catch (error) {
    if (error instanceof FormatError) throw error;
    throw new FormatError(`${MANIFEST} cannot be read: ${(error as Error).message}.`);
  }
}

export function readFolder(files: FoundFile[]): Imported {
  const queries: TextFile[] = [];
  const unused: string[] = [];
  /** By the stem of the role, so that a mapping in one syntax and one in the other are one input. */
  const placed = new Map<string, InputFile>();
  const further = new Map<string, TextFile[]>();
  const isExport = files.some(({ name }) => baseName(name) === MANIFEST);
  const late = ({ name }: TextFile) => Number(!/schema.*\.sql$/i.test(baseName(name)));
  const inOrder = files.toSorted((a, b) => late(a) - late(b) || a.name.localeCompare(b.name, "en", { numeric: true }));
  for (const file of inOrder) {
    const role = roleOf(file, isExport);
    const [stem = "", extension] = role?.split(".") ?? [];
    const [base, others] = [baseName(file.name), further.get(stem) ?? []];
    if (role === "query") queries.push({ name: base, text: file.text });
    else if (role && extension && !placed.has(stem)) placed.set(stem, { name: role, text: file.text });
    else if (INPUT_KINDS.some((kind) => kind === stem)) {
      const isTaken = others.some(({ name }) => name === `${stem}/${base}`);
      further.set(stem, [...others, { name: `${stem}/${isTaken ? `${others.length}/` : ""}${base}`, text: file.text }]);
    } else unused.push(file.name);
  }
  if (queries.length + placed.size + further.size === 0) {
    const what = unused.length === 1 ? `${unused[0]} is not` : "no file is";
    throw new FormatError(`There is nothing to import: ${what} a database, an ontology, a mapping or a query.`);
  }
  limitQueries(queries);
  const workspace = { ...newWorkspace([...placed.values()], queries), console: placed.get("console")?.text ?? "" };
  for (const kind of INPUT_KINDS) {
    if (further.has(kind)) workspace.inputs[kind] = { ...workspace.inputs[kind], more: further.get(kind) };
  }
  const manifest = placed.get("workspace");
  return { ...(manifest ? readManifest(manifest.text, workspace) : { title: "", workspace }), unused };
}
