import { useCallback } from "preact/hooks";
import type { Table } from "../../answers/table";
import { engine } from "../../engine/client";
import { formatNumber } from "../../format";
import { useTask } from "../../hooks/useTask";
import type { Result } from "../../store/results";
import { inspect, openInspector } from "../../store/view";
import { AnswerTable } from "./AnswerTable";

/** The answers of the query. Each row tells why it is one, and whether it takes reasoning. */
export function ExplainedTable({ result, table }: { result: Result; table: Table }) {
  const { job } = result;
  const inferred = useTask(
    useCallback(
      async (signal: AbortSignal) =>
        new Set(await engine.run(job.inputs, "inferredAnswers", [job.query, job.settings], signal)),
      [job],
    ),
  );
  const open = openInspector.value;
  const count = inferred.value?.size;
  return (
    <>
      <AnswerTable
        table={table}
        prefixes={result.prefixes}
        why={{
          inferred: inferred.value,
          chosen: open?.name === "Why" ? open.row : undefined,
          onChoose: (row) => inspect({ name: "Why", result, row }),
        }}
      />
      <p class="footer note" aria-busy={inferred.busy}>
        {inferred.error ? (
          <span title={inferred.error.message}>The inferred answers are not marked.</span>
        ) : count === 0 ? (
          "No answer needs reasoning."
        ) : (
          count && (
            <>
              <span class="inferred" aria-hidden="true" />
              {formatNumber(count)} {count === 1 ? "exists" : "exist"} only through reasoning.
            </>
          )
        )}
      </p>
    </>
  );
}
