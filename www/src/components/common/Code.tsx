import type { Notation } from "obda-playground";
import { useEffect, useMemo, useState } from "preact/hooks";
import { highlight } from "../../editor/highlight";

/** About a screenful. What follows gets its colours once the text has stood for a moment, which keeps typing quick. */
const PROMPT_CHARACTERS = 1500;
const REST_DELAY_MS = 600;

export function Code({ text, notation }: { text: string; notation: Notation }) {
  const [standing, setStanding] = useState("");
  useEffect(() => {
    const timer = text.length > PROMPT_CHARACTERS ? setTimeout(() => setStanding(text), REST_DELAY_MS) : undefined;
    return () => clearTimeout(timer);
  }, [text]);
  const coloured = standing === text ? text.length : PROMPT_CHARACTERS;
  return useMemo(
    () => (
      <pre class={`code ${notation}`}>
        {highlight(text.slice(0, coloured), notation)()}
        {text.slice(coloured)}
      </pre>
    ),
    [text, notation, coloured],
  );
}
