import type { StepId } from "obda-playground";
import { useCallback } from "preact/hooks";
import { onAllRows } from "../../answers/client";
import { isSame } from "../../answers/compare";
import { engine } from "../../engine/client";
import { formatSize, formatTime } from "../../format";
import { useTask } from "../../hooks/useTask";
import type { Result } from "../../store/results";
import { AnswerView } from "../answers/AnswerView";
import { Awaited } from "../common/Awaited";

/** The answers of the query as it stands after one step. */
export function StepRun({ result, step }: { result: Result; step: StepId }) {
  const task = useTask(
    useCallback(
      async (signal: AbortSignal) => {
        const { job, answers: final } = result;
        const run = await engine.run(job.inputs, "runStep", [job.query, step, job.settings], signal);
        return { ...run, difference: final && (await onAllRows("compareAnswers", [final, run.answers], signal)) };
      },
      [result, step],
    ),
  );
  return (
    <Awaited task={task} waiting="Running this step's output…">
      {({ answers, milliseconds, difference }) => (
        <>
          <p class="reason" role="status">
            This step's output gives {formatSize(answers)} in {formatTime(milliseconds)}
            {difference &&
              (isSame(difference) ? ": the same as the final answers" : ": not the same as the final answers")}
            .
          </p>
          <AnswerView answers={answers} prefixes={result.prefixes} />
        </>
      )}
    </Awaited>
  );
}
