import type { Notation } from "obda-playground";
import { useMemo } from "preact/hooks";
import { diffLines } from "../../diff";
import { highlight } from "../../editor/highlight";

const TAGS = { same: "span", added: "ins", removed: "del" } as const;

export function Diff({ before, after, notation }: { before: string; after: string; notation: Notation }) {
  return useMemo(() => {
    const lines = diffLines(before, after);
    const draw = highlight(lines.map(({ text }) => text).join("\n"), notation);
    let end = -1;
    return (
      <pre class={`code diff ${notation}`}>
        {lines.map(({ change, text }, index) => {
          const [Line, start] = [TAGS[change], end + 1];
          end = start + text.length;
          return <Line key={index}>{draw(start, end)}</Line>;
        })}
      </pre>
    );
  }, [before, after, notation]);
}
