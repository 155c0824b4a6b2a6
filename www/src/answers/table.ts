// Answers in the form in which they pass between the workers and the page.

import type { JsonResults, JsonTerm } from "obda-playground";

const CHUNK_ROWS = 50;

export type Row = (JsonTerm | null)[];

/** The index of a term's kind, and its value. */
type Cell = [kind: number, value: string] | null;

export interface Table {
  kind: "solutions" | "graph";
  variables: string[];
  rowCount: number;
  /** Each type, datatype and language once: they would be most of the size. */
  termKinds: Omit<JsonTerm, "value">[];
  /** Rows of cells as JSON. Strings leave a worker cheaply, where 100,000 objects would block the page as they arrive. */
  chunks: string[];
}

export type Answers = Table | { kind: "boolean"; value: boolean };

export function packRows(kind: Table["kind"], variables: string[], rows: Row[]): Table {
  const termKinds: Table["termKinds"] = [];
  const indexes = new Map<string, number>();
  const cellOf = (term: JsonTerm | null): Cell => {
    if (!term) return null;
    const key = term["xml:lang"] ? `@${term["xml:lang"]}` : (term.datatype ?? term.type);
    let index = indexes.get(key);
    if (index === undefined) {
      index = termKinds.push({ type: term.type, datatype: term.datatype, "xml:lang": term["xml:lang"] }) - 1;
      indexes.set(key, index);
    }
    return [index, term.value];
  };
  const chunks = [];
  for (let start = 0; start < rows.length; start += CHUNK_ROWS) {
    chunks.push(JSON.stringify(rows.slice(start, start + CHUNK_ROWS).map((row) => row.map(cellOf))));
  }
  return { kind, variables, rowCount: rows.length, termKinds, chunks };
}

export function packAnswers({ head, results, boolean, graph }: JsonResults): Answers {
  if (!results) return { kind: "boolean", value: boolean === true };
  const rows = results.bindings.map((binding) =>
    // An unbound ?constructor must not find the method of that name.
    head.vars.map((name) => (Object.hasOwn(binding, name) && binding[name]) || null),
  );
  return packRows(graph ? "graph" : "solutions", head.vars, rows);
}

/** Reads rows by their index, and parses each chunk when it is first needed. */
export function rowReader(table: Table): (index: number) => Row {
  const parsed: Row[][] = [];
  const termOf = (cell: Cell) => cell && ({ ...table.termKinds[cell[0]], value: cell[1] } as JsonTerm);
  return (index) => {
    const chunk = Math.floor(index / CHUNK_ROWS);
    parsed[chunk] ??= (JSON.parse(table.chunks[chunk] ?? "[]") as Cell[][]).map((cells) => cells.map(termOf));
    return parsed[chunk][index % CHUNK_ROWS] ?? [];
  };
}

export function firstRows(table: Table, limit = table.rowCount): Row[] {
  const read = rowReader(table);
  return Array.from({ length: Math.min(limit, table.rowCount) }, (_, index) => read(index));
}

export function isEmpty(answers: Answers): boolean {
  return answers.kind === "boolean" ? !answers.value : answers.rowCount === 0;
}
