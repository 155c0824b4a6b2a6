import { highlightCode } from "@lezer/highlight";
import type { Notation } from "obda-playground";
import type { ComponentChild } from "preact";
import { useMemo } from "preact/hooks";
import { highlighter, languageOfNotation } from "../editor/languages";

/** Every token is an element, so past this length the text stays plain and typing stays quick. */
const HIGHLIGHTED_CHARACTERS = 12_000;

function highlight(text: string, notation: Notation): ComponentChild[] {
  const head = text.slice(0, HIGHLIGHTED_CHARACTERS);
  const pieces: ComponentChild[] = [];
  highlightCode(
    head,
    languageOfNotation(notation).parser.parse(head),
    highlighter,
    (piece, classes) => pieces.push(classes ? <span class={classes}>{piece}</span> : piece),
    () => pieces.push("\n"),
  );
  return [...pieces, text.slice(head.length)];
}

export function Code({ text, notation }: { text: string; notation: Notation }) {
  return useMemo(() => <pre class={`code ${notation}`}>{highlight(text, notation)}</pre>, [text, notation]);
}
