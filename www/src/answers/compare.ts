import type { JsonTerm } from "obda-playground";
import { XSD_STRING } from "../terms";
import { firstRows, packRows, type Answers, type Row, type Table } from "./table";

/** The rows that one of two bags has more of. */
export interface Difference {
  gained: Table;
  lost: Table;
}

type Keys = (rows: Row[]) => string[];

function keyOf(row: Row, blank = (label: string): string | number | undefined => label): string {
  const value = ({ type, value }: JsonTerm) => (type === "bnode" ? blank(value) : value);
  return JSON.stringify(
    row.map((term) => term && [term.type, value(term), term["xml:lang"] ?? term.datatype ?? XSD_STRING]),
  );
}

const byLabel: Keys = (rows) => rows.map((row) => keyOf(row));

/** New blank nodes have other labels in each run. This knows them by the rows that they stand in. */
function bySurroundings(): Keys {
  const numbers = new Map<string, number>();
  const numberOf = (text: string) => numbers.get(text) ?? numbers.set(text, numbers.size).size - 1;
  return (rows) => {
    const places = new Map<string, string[]>();
    for (const row of rows) {
      for (const term of row) {
        if (term?.type !== "bnode") continue;
        if (!places.has(term.value)) places.set(term.value, []);
        places.get(term.value)?.push(keyOf(row, (label) => Number(label === term.value)));
      }
    }
    const known = new Map([...places].map(([label, keys]) => [label, numberOf(keys.sort().join())]));
    return rows.map((row) => keyOf(row, (label) => known.get(label)));
  };
}

/** A verdict compares as a table of one cell. */
function asTable(answers: Answers): Table {
  if (answers.kind !== "boolean") return answers;
  return packRows("solutions", ["answer"], [[{ type: "literal", value: String(answers.value) }]]);
}

function subtract(table: Table, other: Table, keys: Keys): Table {
  const counts = new Map<string | undefined, number>();
  for (const key of keys(firstRows(other))) counts.set(key, (counts.get(key) ?? 0) + 1);
  const rows = firstRows(table);
  const own = keys(rows);
  const rest = rows.filter((_, index) => {
    const count = counts.get(own[index]) ?? 0;
    counts.set(own[index], count - 1);
    return count <= 0;
  });
  return packRows(table.kind, table.variables, rest);
}

const sizeOf = ({ gained, lost }: Difference) => gained.rowCount + lost.rowCount;

export function compareAnswers(before: Answers, after: Answers): Difference {
  const [old, current] = [asTable(before), asTable(after)];
  const compare = (keys: Keys) => ({ gained: subtract(current, old, keys), lost: subtract(old, current, keys) });
  const exact = compare(byLabel);
  if (!exact.lost.termKinds.some(({ type }) => type === "bnode")) return exact;
  const unlabelled = compare(bySurroundings());
  return sizeOf(unlabelled) < sizeOf(exact) ? unlabelled : exact;
}

export function isSame(difference: Difference): boolean {
  return sizeOf(difference) === 0;
}
