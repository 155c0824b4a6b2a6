import type { Notation } from "obda-playground";
import { useMemo } from "preact/hooks";
import { highlight } from "../../editor/highlight";

export function Code({ text, notation }: { text: string; notation: Notation }) {
  return useMemo(() => <pre class={`code ${notation}`}>{highlight(text, notation)()}</pre>, [text, notation]);
}
