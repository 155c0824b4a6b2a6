import type { PatternTrace, TextRange } from "obda-playground";
import type { ComponentChild, ComponentChildren } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { highlight } from "../../editor/highlight";
import { SQL_TEXT, lights, pointAt } from "../../store/tracing";

interface Props {
  sql: string;
  patterns: PatternTrace[];
  children: ComponentChildren;
}

/** The ranges are in order, and may overlap. */
function withMarks(draw: ReturnType<typeof highlight>, ranges: TextRange[]): ComponentChild[] {
  const pieces: ComponentChild[] = [];
  let done = 0;
  for (const { start, end } of ranges) {
    if (end <= done) continue;
    const from = Math.max(start, done);
    pieces.push(draw(done, from), <mark class="lit">{draw(from, end)}</mark>);
    done = end;
  }
  return [...pieces, draw(done)];
}

/** The final SQL. A click on a part of it, or the left and right arrow keys, light the patterns that it comes from. */
export function TracedSql({ sql, patterns, children }: Props) {
  const scroller = useRef<HTMLDivElement>(null);
  const code = useRef<HTMLPreElement>(null);
  const position = useRef(-1);
  const draw = useMemo(() => highlight(sql, "sql"), [sql]);
  const ranges = lights.value.get(SQL_TEXT)?.ranges;
  const content = useMemo(() => withMarks(draw, ranges ?? []), [draw, ranges]);

  useLayoutEffect(() => {
    const [box, first] = [scroller.current, ranges?.length ? code.current?.querySelector("mark") : undefined];
    if (!box || !first) return;
    const top = first.getBoundingClientRect().top - box.getBoundingClientRect().top;
    if (top < 0 || top > box.clientHeight - 20) box.scrollBy({ top: top - box.clientHeight / 3 });
  }, [ranges]);

  const point = (offset: number) => pointAt({ file: SQL_TEXT, text: sql, offset: (position.current = offset) });
  const pointAtClick = () => {
    const selection = getSelection();
    if (!code.current || !selection?.focusNode || !selection.isCollapsed) return;
    const lead = new Range();
    lead.setStart(code.current, 0);
    lead.setEnd(selection.focusNode, selection.focusOffset);
    point(lead.toString().length);
  };
  const pointByKey = ({ key }: KeyboardEvent) => {
    if (key !== "ArrowRight" && key !== "ArrowLeft") return;
    const stops = patterns.flatMap((pattern) => pattern.sql.map(({ start }) => start + 1)).sort((a, b) => a - b);
    const next =
      key === "ArrowRight"
        ? (stops.find((stop) => stop > position.current) ?? stops[0])
        : (stops.findLast((stop) => stop < position.current) ?? stops.at(-1));
    if (next !== undefined) point(next);
  };
  return (
    <div
      class="scroll"
      ref={scroller}
      tabIndex={0}
      role="group"
      aria-label="Statement"
      aria-description="The left and right arrow keys light each part, and the pattern that it comes from."
      onKeyDown={pointByKey}
    >
      <pre class="code sql" ref={code} onClick={pointAtClick}>
        {content}
      </pre>
      {children}
    </div>
  );
}
