import { useEffect, useState } from "preact/hooks";
import { afterTyping } from "../store/typing";

type Work<Value> = (signal: AbortSignal) => Promise<Value>;

export interface Task<Value> {
  busy: boolean;
  /** The outcome of the present work. */
  value?: Value;
  error?: Error;
  /** The last value that any work gave, to show until there is a new one. */
  last?: Value;
  retry: () => void;
}

/** Runs `work` whenever its identity changes, and drops the outcome of the work before it. */
export function useTask<Value>(work: Work<Value> | undefined): Task<Value> {
  const [done, setDone] = useState<{ work?: Work<Value>; attempt?: number; last?: Value; error?: Error }>({});
  const [attempt, setAttempt] = useState(0);
  useEffect(() => {
    if (!work) return undefined;
    return afterTyping((signal) =>
      work(signal).then(
        (last) => signal.aborted || setDone({ work, attempt, last }),
        (error: Error) => signal.aborted || setDone(({ last }) => ({ work, attempt, last, error })),
      ),
    );
  }, [work, attempt]);
  const isCurrent = done.work === work && done.attempt === attempt;
  return {
    busy: work !== undefined && !isCurrent,
    value: isCurrent && !done.error ? done.last : undefined,
    error: isCurrent ? done.error : undefined,
    last: done.last,
    retry: () => setAttempt(attempt + 1),
  };
}
