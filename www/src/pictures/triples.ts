import type { JsonTerm } from "obda-playground";
import { firstRows, type Table } from "../answers/table";
import { formatTerm, type Prefixes } from "../terms";
import type { Arrow, Box, Picture } from "./picture";

export const DRAWN_TRIPLES = 150;

export function triplesPicture(table: Table, prefixes: Prefixes): Picture {
  const boxes = new Map<string, Box>();
  const arrows: Arrow[] = [];
  // A literal has a box for each of its triples, so that equal values do not tie strangers together.
  const place = (term: JsonTerm, triple: number) => {
    const id = term.type === "literal" ? String(triple) : `${term.type} ${term.value}`;
    const look = ({ uri: "solid", bnode: "hollow", literal: "value" } as const)[term.type];
    boxes.set(id, { id, title: formatTerm(term, prefixes), look });
    return id;
  };
  firstRows(table, DRAWN_TRIPLES).forEach(([subject, predicate, object], index) => {
    if (!subject || !predicate || !object) return;
    arrows.push({ from: place(subject, index), to: place(object, index), label: formatTerm(predicate, prefixes) });
  });
  return { direction: "LR", boxes: [...boxes.values()], arrows };
}
