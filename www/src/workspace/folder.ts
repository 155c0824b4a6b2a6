// A workspace as ordinary files. `workspace.json` holds the version and the settings; files without it open too.

import { FormatError, limitQueries, readFields, readSettings, readTitle, type Titled } from "./stored";
import { CONSOLE_FILE, DEFAULT_SETTINGS, INPUT_KINDS, newWorkspace } from "./workspace";
import type { TextFile, Workspace } from "./workspace";

const MANIFEST = "workspace.json";
const VERSION = 1;

export interface Imported extends Titled {
  /** The names of the files that have no place in a workspace. */
  unused: string[];
}

const baseName = (path: string) => path.slice(path.lastIndexOf("/") + 1);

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
  const manifest = { version: VERSION, title, activeQuery, settings };
  const files = [...INPUT_KINDS.map((kind) => inputs[kind]), { name: CONSOLE_FILE, text: workspace.console }];
  return [
    { name: MANIFEST, text: `${JSON.stringify(manifest, null, 2)}\n` },
    ...files.filter(({ text }) => text !== ""),
    ...queries.map((query, index) => ({ name: queryPath(query, index), text: query.text })),
  ];
}

/** The name that a file has in a workspace. RDF has several uses, told apart by the name and then by the text. */
function roleOf({ name, text }: TextFile): string | undefined {
  const base = baseName(name).toLowerCase();
  if (base === MANIFEST || base === CONSOLE_FILE) return base;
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
    const { version, title, activeQuery, settings } = readFields(JSON.parse(text));
    if (typeof version !== "number") throw new TypeError("it has no version");
    if (version > VERSION) throw new FormatError("These files come from a newer version of the playground.");
    return {
      title: readTitle(title),
      workspace: {
        ...workspace,
        activeQuery: typeof activeQuery === "number" && workspace.queries[activeQuery] ? activeQuery : 0,
        settings: readSettings({ ...DEFAULT_SETTINGS, ...readFields(settings) }),
      },
    };
  } catch (error) {
    if (error instanceof FormatError) throw error;
    throw new FormatError(`${MANIFEST} cannot be read: ${(error as Error).message}.`);
  }
}

export function readFolder(files: TextFile[]): Imported {
  const queries: TextFile[] = [];
  const unused: string[] = [];
  /** By the stem of the role, so that a mapping in one syntax excludes one in the other. */
  const placed = new Map<string, TextFile>();
  // Tables have to be declared before their rows come.
  const late = ({ name }: TextFile) => Number(!/schema/i.test(baseName(name)));
  const inOrder = files.toSorted((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
  for (const file of inOrder) {
    const role = roleOf(file);
    const stem = role?.split(".")[0] ?? "";
    if (role === "query") queries.push({ name: baseName(file.name), text: file.text });
    else if (role === "database.sql") continue;
    else if (role && !placed.has(stem)) placed.set(stem, { name: role, text: file.text });
    else unused.push(file.name);
  }
  const scripts = inOrder.filter((file) => roleOf(file) === "database.sql").sort((a, b) => late(a) - late(b));
  if (scripts.length + queries.length + placed.size === 0) {
    throw new FormatError("There is nothing to import: no .sql, .obda, .ttl, .owl, .rdf or .rq file.");
  }
  limitQueries(queries);
  const database = { name: "database.sql", text: scripts.map(({ text }) => text).join("\n") };
  const workspace = {
    ...newWorkspace([database, ...placed.values()], queries),
    console: placed.get("console")?.text ?? "",
  };
  const manifest = placed.get("workspace");
  return { ...(manifest ? readManifest(manifest.text, workspace) : { title: "", workspace }), unused };
}
