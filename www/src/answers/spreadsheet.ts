import type { JsonTerm } from "obda-playground";
import { isNumber } from "../terms";
import { firstRows, type Table } from "./table";

/** Where a formula could begin: at the start, or after what a spreadsheet of some locale takes for a separator. */
const FORMULA_START = /(^|[;\t\r\n])(?=[ "]*[=+\-@＝＋－＠])/g;

/** Without it, Excel reads the file in the system's code page. */
const BYTE_ORDER_MARK = "\uFEFF";

function quote(text: string): string {
  return `"${text.replace(FORMULA_START, "$1'").replaceAll('"', '""')}"`;
}

function cell(term: JsonTerm | null): string {
  if (!term) return "";
  if (isNumber(term)) return term.value;
  return quote(term.type === "bnode" ? `_:${term.value}` : term.value);
}

/** CSV in which an apostrophe keeps text from being read as a formula. */
export function writeSpreadsheet(table: Table): string {
  const lines = [table.variables.map(quote), ...firstRows(table).map((row) => row.map(cell))];
  return BYTE_ORDER_MARK + lines.map((cells) => `${cells.join(",")}\r\n`).join("");
}
