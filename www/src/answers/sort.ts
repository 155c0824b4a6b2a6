// The order of a column as a reader expects it. The order of SPARQL is the engine's matter.

import type { JsonTerm } from "obda-playground";
import { isNumber } from "../terms";
import { firstRows, type Table } from "./table";

const collator = new Intl.Collator("en", { numeric: true });

function sortKey(term: JsonTerm | null | undefined) {
  if (!term) return { rank: 2, number: 0, text: "" };
  return isNumber(term) ? { rank: 0, number: Number(term.value), text: "" } : { rank: 1, number: 0, text: term.value };
}

/** The indexes of the rows in ascending order: numbers, then text, then unbound. */
export function sortRows(table: Table, column: number): Uint32Array {
  const keys = firstRows(table).map((row, index) => ({ ...sortKey(row[column]), index }));
  keys.sort((a, b) => a.rank - b.rank || a.number - b.number || collator.compare(a.text, b.text));
  return Uint32Array.from(keys, ({ index }) => index);
}
