import { useCallback } from "preact/hooks";
import { engine } from "../../engine/client";
import { useTask } from "../../hooks/useTask";
import { stale, type Result } from "../../store/results";
import { Awaited } from "../common/Awaited";
import { Prose } from "../common/Prose";
import { InspectorPanel } from "./InspectorPanel";
import { SupportCard } from "./SupportCard";

export function WhyAnswer({ result: { job }, row }: { result: Result; row: number }) {
  const task = useTask(
    useCallback(
      (signal: AbortSignal) => engine.run(job.inputs, "whyAnswer", [job.query, row, job.settings], signal),
      [job, row],
    ),
  );
  return (
    <InspectorPanel name="Why" stale={stale.value} tools={<span class="note">Where this answer comes from</span>}>
      <Awaited task={task} waiting="Tracing the answer…">
        {({ summary, supports }) => (
          <div class="scroll finding" tabIndex={0}>
            <p>
              <Prose text={summary} />
            </p>
            <ul class="cards">
              {supports.map((support, index) => (
                <SupportCard key={index} support={support} />
              ))}
            </ul>
          </div>
        )}
      </Awaited>
    </InspectorPanel>
  );
}
