import type { TableInfo } from "obda-playground";
import { formatCount } from "../format";
import type { Box, Line, Picture } from "./picture";

/** More tables than this are drawn a neighbourhood at a time. */
export const READABLE_TABLES = 12;
/** A wider table shows only the columns of its keys. */
const READABLE_COLUMNS = 10;

function boxOf({ name, columns, keys, foreignKeys }: TableInfo): Box {
  const lines = columns.map((column): Line & { linked: boolean } => {
    const strong = keys.some((key) => key.includes(column.name));
    const foreign = foreignKeys.some((key) => key.columns.includes(column.name));
    const roles = [strong && "key", foreign && "→"].filter(Boolean);
    return { text: column.name, note: roles.join(" "), strong, linked: roles.length > 0 };
  });
  const shown = columns.length > READABLE_COLUMNS ? lines.filter(({ linked }) => linked) : lines;
  const rest = lines.length - shown.length;
  return {
    id: name,
    title: name,
    look: "solid",
    lines: rest > 0 ? [...shown, { text: "", note: formatCount(rest, "more column") }] : shown,
  };
}

export function schemaPicture(tables: TableInfo[], focus?: string): Picture {
  const arrows = tables
    .flatMap(({ name, foreignKeys }) => foreignKeys.map(({ table }) => ({ from: name, to: table })))
    .filter(({ from, to }) => focus === undefined || from === focus || to === focus);
  const near = new Set([focus, ...arrows.flatMap(({ from, to }) => [from, to])]);
  return {
    direction: "LR",
    boxes: tables.filter(({ name }) => focus === undefined || near.has(name)).map(boxOf),
    arrows,
  };
}

/** Where to start in a large schema: the table with the most foreign keys. */
export function centralTable(tables: TableInfo[]): string | undefined {
  return tables.toSorted((a, b) => b.foreignKeys.length - a.foreignKeys.length)[0]?.name;
}
