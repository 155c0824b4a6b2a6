import type { JsonResults, JsonTerm } from "obda-playground";

export const PAGE_SIZE = 100;

export type Row = (JsonTerm | null)[];

export interface Table {
  kind: "solutions" | "graph";
  variables: string[];
  rowCount: number;
  /** Rows as JSON. Strings leave the worker cheaply, where 100,000 objects would block the page as they arrive. */
  pages: string[];
}

export type Answers = Table | { kind: "boolean"; value: boolean };

export function packAnswers({ head, results, boolean, graph }: JsonResults): Answers {
  if (!results) return { kind: "boolean", value: boolean === true };
  const pages = [];
  for (let start = 0; start < results.bindings.length; start += PAGE_SIZE) {
    const rows: Row[] = results.bindings
      .slice(start, start + PAGE_SIZE)
      // An unbound ?constructor must not find the method of that name.
      .map((binding) => head.vars.map((name) => (Object.hasOwn(binding, name) && binding[name]) || null));
    pages.push(JSON.stringify(rows));
  }
  return { kind: graph ? "graph" : "solutions", variables: head.vars, rowCount: results.bindings.length, pages };
}

export function readPage(table: Table, page: number): Row[] {
  return JSON.parse(table.pages[page] ?? "[]") as Row[];
}
