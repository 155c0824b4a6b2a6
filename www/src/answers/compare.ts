import { XSD_STRING } from "../terms";
import { firstRows, packRows, type Answers, type Row, type Table } from "./table";

/** The rows that one of two bags has more of. */
export interface Difference {
  gained: Table;
  lost: Table;
}

function keyOf(row: Row): string {
  return JSON.stringify(
    row.map((term) => term && [term.type, term.value, term["xml:lang"] ?? term.datatype ?? XSD_STRING]),
  );
}

/** A verdict compares as a table of one cell. */
function asTable(answers: Answers): Table {
  if (answers.kind !== "boolean") return answers;
  return packRows("solutions", ["answer"], [[{ type: "literal", value: String(answers.value) }]]);
}

function subtract(table: Table, other: Table): Table {
  const counts = new Map<string, number>();
  for (const key of firstRows(other).map(keyOf)) counts.set(key, (counts.get(key) ?? 0) + 1);
  const rest = firstRows(table).filter((row) => {
    const key = keyOf(row);
    const count = counts.get(key) ?? 0;
    counts.set(key, count - 1);
    return count <= 0;
  });
  return packRows(table.kind, table.variables, rest);
}

export function compareAnswers(before: Answers, after: Answers): Difference {
  const [old, current] = [asTable(before), asTable(after)];
  return { gained: subtract(current, old), lost: subtract(old, current) };
}

export function isSame({ gained, lost }: Difference): boolean {
  return gained.rowCount + lost.rowCount === 0;
}
