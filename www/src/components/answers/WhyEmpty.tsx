import { useCallback } from "preact/hooks";
import { engine } from "../../engine/client";
import { useTask } from "../../hooks/useTask";
import type { Job } from "../../store/results";
import { Failure } from "../common/Failure";
import { Prose } from "../common/Prose";
import { SourceList } from "../common/SourceList";

export function WhyEmpty({ job, isAsk }: { job: Job; isAsk: boolean }) {
  const {
    value: found,
    busy,
    error,
    retry,
  } = useTask(
    useCallback((signal: AbortSignal) => engine.run(job.inputs, "whyEmpty", [job.query, job.settings], signal), [job]),
  );
  return (
    <div class="scroll finding" tabIndex={0} aria-busy={busy} data-cause={found?.cause}>
      {!isAsk && <p class="lead">Nothing matches this query.</p>}
      {error && <Failure error={error} onRetry={retry} />}
      {found && (
        <>
          <p>
            <Prose text={found.message} />
          </p>
          {found.hint && (
            <p class="hint">
              Hint: <Prose text={found.hint} />
            </p>
          )}
          {found.patterns.length > 0 && <h3>{found.patterns.length > 1 ? "Empty together" : "Empty by itself"}</h3>}
          <SourceList links={found.patterns} />
          {found.links.length > 0 && <h3>Look at</h3>}
          <SourceList links={found.links} />
        </>
      )}
    </div>
  );
}
