import { useMemo, useState } from "preact/hooks";
import { isSame, type Difference } from "../../answers/compare";
import type { Answers } from "../../answers/table";
import { formatNumber, formatSize, formatTime } from "../../format";
import { useTask } from "../../hooks/useTask";
import { runOnPostgres } from "../../postgres/client";
import { result, stale } from "../../store/results";
import { AnswerView } from "../answers/AnswerView";
import { Awaited } from "../common/Awaited";
import { Scroll } from "../common/Scroll";
import { TabbedViews } from "../common/TabbedViews";
import { InspectorPanel } from "./InspectorPanel";

function verdictOf(answers: Answers, difference: Difference | undefined) {
  if (!difference) return { tone: "", text: `PostgreSQL gives ${formatSize(answers)}. GlueSQL cannot run the query.` };
  if (isSame(difference)) return { tone: "good", text: `PostgreSQL and GlueSQL agree: ${formatSize(answers)}.` };
  const [here, there] = [difference.gained, difference.lost].map(({ rowCount }) => formatNumber(rowCount));
  return { tone: "bad", text: `The answers differ: ${here} only in PostgreSQL, ${there} only in GlueSQL.` };
}

/** While this is open, each new SQL statement runs on PostgreSQL too. */
export function PostgresReport() {
  const current = result.value;
  const task = useTask(useMemo(() => current && ((signal: AbortSignal) => runOnPostgres(current, signal)), [current]));
  const [tab, setTab] = useState("");
  const rowsView = (label: string, answers: Answers) => ({
    label,
    content: <AnswerView answers={answers} prefixes={current?.prefixes ?? {}} />,
  });
  return (
    <InspectorPanel name="PostgreSQL" stale={stale.value || !current}>
      <Awaited
        task={task}
        waiting="Starting PostgreSQL in this tab. The first time, that fetches about 16 MB from this site."
      >
        {({ version, plan, milliseconds, answers, difference }) => {
          const { tone, text } = verdictOf(answers, difference);
          const differs = difference && !isSame(difference);
          const views = [
            {
              label: "EXPLAIN",
              content: (
                <Scroll>
                  <pre class="code tree">{plan}</pre>
                </Scroll>
              ),
            },
            rowsView("Rows", answers),
            ...(differs
              ? [rowsView("Only in PostgreSQL", difference.gained), rowsView("Only in GlueSQL", difference.lost)]
              : []),
          ];
          return (
            <div class="step">
              <div class="step-summary" tabIndex={0}>
                <p class={`lead ${tone}`} role="status">
                  {text}
                </p>
                <p class="note">
                  Version {version}, as PGlite, took {formatTime(milliseconds)}.
                  {differs && " A query that leaves a choice, such as LIMIT without ORDER BY, may rightly differ."}
                </p>
              </div>
              <TabbedViews views={views} preferred={tab} onChoose={setTab} />
            </div>
          );
        }}
      </Awaited>
    </InspectorPanel>
  );
}
