import { useCallback } from "preact/hooks";
import { onAllRows } from "../../answers/client";
import { isSame, type Difference } from "../../answers/compare";
import type { Answers } from "../../answers/table";
import { formatNumber } from "../../format";
import { useTask } from "../../hooks/useTask";

function describe(difference: Difference, before: Answers): string {
  if (isSame(difference)) return "the same answers";
  if (before.kind === "boolean") return `it was ${before.value}`;
  return Object.entries(difference)
    .filter(([, { rowCount }]) => rowCount > 0)
    .map(([change, { rowCount }]) => `${formatNumber(rowCount)} ${change}`)
    .join(", ");
}

/** What the last switch of a setting did to the answers. */
export function AnswersChange({ before, after }: { before: Answers; after: Answers }) {
  const { value, error, busy } = useTask(
    useCallback((signal: AbortSignal) => onAllRows("compareAnswers", [before, after], signal), [before, after]),
  );
  return (
    <p class="footer change" aria-live="polite" aria-busy={busy}>
      Since the switch: {value ? describe(value, before) : (error?.message ?? "…")}
    </p>
  );
}
