import { highlightTree } from "@lezer/highlight";
import type { Notation } from "obda-playground";
import type { ComponentChild } from "preact";
import { highlighter, languageOfNotation } from "./languages";

/** Every token is an element, so past this length the text stays plain and typing stays quick. */
const HIGHLIGHTED_CHARACTERS = 12_000;

/** Gives a function that draws any part of the text in colour. */
export function highlight(text: string, notation: Notation) {
  const tree = languageOfNotation(notation).parser.parse(text.slice(0, HIGHLIGHTED_CHARACTERS));
  return (start = 0, end = text.length): ComponentChild[] => {
    const pieces: ComponentChild[] = [];
    let done = start;
    const add = (from: number, to: number, classes: string) => {
      pieces.push(text.slice(done, from), <span class={classes}>{text.slice(from, to)}</span>);
      done = to;
    };
    if (start < tree.length) highlightTree(tree, highlighter, add, start, Math.min(end, tree.length));
    return [...pieces, text.slice(done, end)];
  };
}
