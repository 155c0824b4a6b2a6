import { formatCount } from "../format";
import { result } from "../store";
import { AnswerTable } from "./AnswerTable";
import { ResultPanel } from "./ResultPanel";

export function AnswersPanel() {
  const { answers, sql, prefixes = {} } = result.value ?? {};
  const table = answers?.kind === "boolean" ? undefined : answers;
  const count = (
    <span class="note trailing" role="status">
      {table && formatCount(table.rowCount, table.kind === "graph" ? "triple" : "row")}
    </span>
  );
  return (
    <ResultPanel name="Answers" tools={count}>
      {answers?.kind === "boolean" ? (
        <p class="empty">
          <strong class="verdict">{String(answers.value)}</strong>
          {answers.value ? "The pattern has a match." : "The pattern has no match."}
        </p>
      ) : table ? (
        <AnswerTable table={table} prefixes={prefixes} />
      ) : (
        sql !== undefined && (
          <p class="empty">The embedded store cannot run the query. The message under the query says why.</p>
        )
      )}
    </ResultPanel>
  );
}
