import type { ComponentChildren } from "preact";
import type { Task } from "../../hooks/useTask";
import { Failure } from "./Failure";

interface Props<Value> {
  task: Task<Value>;
  /** What to say until there is a value. */
  waiting: string;
  children: (value: Value) => ComponentChildren;
}

/** Shows what a task gave, or why it failed. While it runs again, its last value stays. */
export function Awaited<Value>({ task: { busy, error, last, retry }, waiting, children }: Props<Value>) {
  return (
    <div class="fill" aria-busy={busy}>
      {error ? (
        <Failure error={error} onRetry={retry} />
      ) : last === undefined ? (
        <p class="empty">{waiting}</p>
      ) : (
        children(last)
      )}
    </div>
  );
}
