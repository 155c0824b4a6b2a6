import type { SourceDialect } from "obda-playground";
import { DEFAULT_SETTINGS, settingsOf, type Settings } from "./settings";

export const INPUT_KINDS = ["database", "ontology", "mapping", "facts"] as const;
export type InputKind = (typeof INPUT_KINDS)[number];

export interface TextFile {
  name: string;
  text: string;
}

export interface InputFile extends TextFile {
  /** Further files of the same input, such as CSV tables or imported ontologies. Each name starts with the kind. */
  more?: TextFile[];
  /** Only for the mapping: the kind of server for which its sources are written, if one is chosen. */
  sourceDialect?: SourceDialect;
}

export type InputFiles = Record<InputKind, InputFile>;

export function allFiles(input: InputFile): TextFile[] {
  return [input, ...(input.more ?? [])];
}

/** All that a person edits. It is immutable, so a part that keeps its identity has not changed. */
export interface Workspace {
  inputs: InputFiles;
  queries: TextFile[];
  activeQuery: number;
  /** The text of the SQL console. */
  console: string;
  settings: Settings;
}

/** A workspace as it first opens: a sample, or the content of a link or of imported files. */
export interface Origin {
  id: string;
  title: string;
  description: string;
  workspace: Workspace;
}

/** The name that the engine gives the query in its locations. */
export const QUERY_FILE = "query.rq";
export const CONSOLE_FILE = "console.sql";

export const FIRST_QUERY = "SELECT * WHERE { ?s ?p ?o } LIMIT 100\n";

/** The names that each input can have, with their syntaxes. The first is the default. */
export const INPUT_SYNTAXES: Record<InputKind, Record<string, string>> = {
  database: { "database.sql": "SQL" },
  ontology: { "ontology.ttl": "Turtle", "ontology.rdf": "XML" },
  mapping: { "mapping.obda": ".obda", "mapping.ttl": "R2RML" },
  facts: { "facts.ttl": "Turtle" },
};

/** The editors count a line break as one character, and the engine's offsets have to agree with them. */
export function textFile(name: string, text: string): TextFile {
  return { name, text: text.replace(/\r\n?/g, "\n") };
}

/** Gives each input the file that has one of its names, or else a blank one. */
export function inputFiles(files: InputFile[]): InputFiles {
  const pick = (kind: InputKind) => {
    const names = Object.keys(INPUT_SYNTAXES[kind]);
    return files.find((file) => names.includes(file.name)) ?? { name: names[0] ?? kind, text: "" };
  };
  return { database: pick("database"), ontology: pick("ontology"), mapping: pick("mapping"), facts: pick("facts") };
}

export function queryText(workspace: Workspace): string {
  return workspace.queries[workspace.activeQuery]?.text ?? "";
}

/** A comment on the first line is a query's title, and without one the name of its file. */
export function queryTitle(query: TextFile): string {
  return (
    /^#+[ \t]*(\S.{0,79})/.exec(query.text)?.[1] ?? (query.name === QUERY_FILE ? "Untitled" : query.name.slice(0, 80))
  );
}

/** The settings that a query asks for in the place of the one in view. Those that this one asked for go back. */
function settingsFor(workspace: Workspace, query: string | undefined): Settings {
  const undone = Object.entries(DEFAULT_SETTINGS).filter(([key]) => key in settingsOf(queryText(workspace)));
  const changes = { ...Object.fromEntries(undone), ...settingsOf(query) };
  return Object.keys(changes).length > 0 ? { ...workspace.settings, ...changes } : workspace.settings;
}

export function withActiveQuery(workspace: Workspace, activeQuery: number): Workspace {
  return { ...workspace, activeQuery, settings: settingsFor(workspace, workspace.queries[activeQuery]?.text) };
}

/** The settings follow only an edit of what the comments ask for, so that a switch outlasts other typing. */
export function withQueryText(workspace: Workspace, text: string): Workspace {
  const { queries, activeQuery, settings } = workspace;
  const asksTheSame = JSON.stringify(settingsOf(text)) === JSON.stringify(settingsOf(queryText(workspace)));
  return {
    ...workspace,
    queries: queries.map((file, index) => (index === activeQuery ? { ...file, text } : file)),
    settings: asksTheSame ? settings : settingsFor(workspace, text),
  };
}

export function newWorkspace(files: InputFile[], queries: TextFile[], settings = DEFAULT_SETTINGS): Workspace {
  const workspace = {
    inputs: inputFiles(files),
    queries: queries.length > 0 ? queries : [textFile(QUERY_FILE, FIRST_QUERY)],
    activeQuery: 0,
    console: "",
    settings,
  };
  return withActiveQuery(workspace, 0);
}

/** Whether any text or the source dialect differs. Settings do not count. */
export function hasEdits(workspace: Workspace, original: Workspace): boolean {
  const same = (a: TextFile, b: TextFile | undefined) => a.name === b?.name && a.text === b.text;
  const allSame = (a: TextFile[], b: TextFile[]) => a.length === b.length && a.every((file, at) => same(file, b[at]));
  return !(
    INPUT_KINDS.every((kind) => allSame(allFiles(workspace.inputs[kind]), allFiles(original.inputs[kind]))) &&
    workspace.inputs.mapping.sourceDialect === original.inputs.mapping.sourceDialect &&
    allSame(workspace.queries, original.queries) &&
    workspace.console === original.console
  );
}
