// A workspace as JSON, which links and the autosave share. The readers trust nothing, and throw at a wrong shape.

import { SETTING_LABELS, SOURCE_DIALECT_LABELS, type Settings } from "./settings";
import { INPUT_KINDS, inputFiles, textFile } from "./workspace";
import type { InputFile, TextFile, Workspace } from "./workspace";

const MAX_TITLE_CHARACTERS = 80;
const MAX_QUERIES = 1000;

/** Its message is meant for the user. */
export class FormatError extends Error {}

export interface Titled {
  title: string;
  workspace: Workspace;
}

export interface StoredWorkspace extends Omit<Workspace, "inputs"> {
  title: string;
  files: InputFile[];
}

export function toStored({ title, workspace: { inputs, ...rest } }: Titled): StoredWorkspace {
  return { title, files: INPUT_KINDS.map((kind) => inputs[kind]), ...rest };
}

/**
 * Whether a workspace needs the newest version of a format. A page from before the source dialect would ignore it and
 * give other answers, so it has to refuse such a workspace. Any other is written in the version that it can read.
 */
export function hasSourceDialect({ workspace }: Titled): boolean {
  return workspace.inputs.mapping.sourceDialect !== undefined;
}

export function readSourceDialect(json: unknown): Pick<InputFile, "sourceDialect"> {
  return json === undefined ? {} : { sourceDialect: readChoice(json, SOURCE_DIALECT_LABELS) };
}

export function readStored(json: unknown): Titled {
  const content = readFields(json);
  const queries = readList(content.queries, readFile);
  const { activeQuery } = content;
  if (typeof activeQuery !== "number" || !queries[activeQuery]) throw new TypeError("the active query is missing");
  return {
    title: readTitle(content.title),
    workspace: {
      inputs: inputFiles(readList(content.files, readInput)),
      queries,
      activeQuery,
      console: textFile("", readText(content.console ?? "")).text,
      settings: readSettings(content.settings),
    },
  };
}

/** For what comes from outside: each query is an entry of a list on the page. */
export function limitQueries(queries: TextFile[]) {
  if (queries.length > MAX_QUERIES) throw new FormatError(`A workspace holds at most ${MAX_QUERIES} queries.`);
}

export function readTitle(json: unknown): string {
  return readText(json ?? "").slice(0, MAX_TITLE_CHARACTERS);
}

export function readSettings(json: unknown): Settings {
  const { reasoning, strategy, dialect, without = [] } = readFields(json);
  return {
    reasoning: readChoice(reasoning, SETTING_LABELS.reasoning),
    strategy: readChoice(strategy, SETTING_LABELS.strategy),
    dialect: readChoice(dialect, SETTING_LABELS.dialect),
    without: readList(without, readText),
  };
}

export function readFields(json: unknown): Record<string, unknown> {
  if (typeof json !== "object" || json === null) throw new TypeError("an object is missing");
  return json as Record<string, unknown>;
}

function readText(json: unknown): string {
  if (typeof json !== "string") throw new TypeError("a string is missing");
  return json;
}

function readList<Item>(json: unknown, readItem: (json: unknown) => Item): Item[] {
  if (!Array.isArray(json)) throw new TypeError("a list is missing");
  return json.map((item) => readItem(item));
}

function readFile(json: unknown): TextFile {
  const { name, text } = readFields(json);
  return textFile(readText(name), readText(text));
}

function readInput(json: unknown): InputFile {
  const { more, sourceDialect } = readFields(json);
  return {
    ...readFile(json),
    ...(more !== undefined && { more: readList(more, readFile) }),
    ...readSourceDialect(sourceDialect),
  };
}

function readChoice<Choice extends string>(json: unknown, choices: Record<Choice, string>): Choice {
  if (typeof json !== "string" || !Object.hasOwn(choices, json)) {
    throw new TypeError(`${JSON.stringify(json)} is none of ${Object.keys(choices).join(", ")}`);
  }
  return json as Choice;
}
