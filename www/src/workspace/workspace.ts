import type { Dialect, Reasoning, Strategy } from "obda-playground";

export const INPUT_KINDS = ["database", "ontology", "mapping", "facts"] as const;
export type InputKind = (typeof INPUT_KINDS)[number];

export interface TextFile {
  name: string;
  text: string;
}

export type InputFiles = Record<InputKind, TextFile>;

export interface Settings {
  reasoning: Reasoning;
  strategy: Strategy;
  dialect: Dialect;
}

/** All that a person edits. It is immutable, so a part that keeps its identity has not changed. */
export interface Workspace {
  inputs: InputFiles;
  queries: TextFile[];
  activeQuery: number;
  settings: Settings;
}

/** A workspace as it first opens: a sample, or the content of a link. */
export interface Origin {
  id: string;
  title: string;
  description: string;
  workspace: Workspace;
}

/** The name that the engine gives the query in its locations. */
export const QUERY_FILE = "query.rq";

/** The names that each input can have, with their syntaxes. The first is the default. */
export const INPUT_SYNTAXES: Record<InputKind, Record<string, string>> = {
  database: { "database.sql": "SQL" },
  ontology: { "ontology.ttl": "Turtle", "ontology.rdf": "RDF/XML" },
  mapping: { "mapping.obda": ".obda", "mapping.ttl": "R2RML" },
  facts: { "facts.ttl": "Turtle" },
};

export const DEFAULT_SETTINGS: Settings = { reasoning: "ql", strategy: "unfold", dialect: "postgresql" };

export const SETTING_LABELS: { [Key in keyof Settings]: Record<Settings[Key], string> } = {
  reasoning: { none: "None", ql: "OWL 2 QL", certain: "Certain answers" },
  strategy: { unfold: "Unfold", views: "Views" },
  dialect: { postgresql: "PostgreSQL", sqlite: "SQLite" },
};

/** The editors count a line break as one character, and the engine's offsets have to agree with them. */
export function textFile(name: string, text: string): TextFile {
  return { name, text: text.replace(/\r\n?/g, "\n") };
}

/** Gives each input the file that has one of its names, or else a blank one. */
export function inputFiles(files: TextFile[]): InputFiles {
  const pick = (kind: InputKind) => {
    const names = Object.keys(INPUT_SYNTAXES[kind]);
    return files.find((file) => names.includes(file.name)) ?? { name: names[0] ?? kind, text: "" };
  };
  return { database: pick("database"), ontology: pick("ontology"), mapping: pick("mapping"), facts: pick("facts") };
}

export function queryText(workspace: Workspace): string {
  return workspace.queries[workspace.activeQuery]?.text ?? "";
}

/** A comment on the first line is a query's title. */
export function queryTitle(query: TextFile): string {
  return /^#+[ \t]*(\S.{0,79})/.exec(query.text)?.[1] ?? "Untitled";
}

export function hasEdits(workspace: Workspace, original: Workspace): boolean {
  const same = (a: TextFile, b: TextFile | undefined) => a.name === b?.name && a.text === b.text;
  return !(
    INPUT_KINDS.every((kind) => same(workspace.inputs[kind], original.inputs[kind])) &&
    workspace.queries.every((query, index) => same(query, original.queries[index]))
  );
}
