import type { ReadonlySignal } from "@preact/signals";
import { useEffect, useState } from "preact/hooks";
import type { Activity } from "../../workers/runner";

/** Quicker work shows nothing, so that typing does not flicker. */
const TICK_MS = 500;

interface Props {
  runner: { activity: ReadonlySignal<Activity | undefined>; cancel: () => void };
  labels: Record<string, string>;
}

export function Progress({ runner, labels }: Props) {
  const activity = runner.activity.value;
  const isWorking = activity !== undefined;
  const [ticks, setTicks] = useState(0);
  useEffect(() => {
    if (!isWorking) return undefined;
    const timer = setInterval(() => setTicks((count) => count + 1), TICK_MS);
    return () => {
      clearInterval(timer);
      setTicks(0);
    };
  }, [isWorking]);

  if (!activity || ticks === 0) return null;
  const label = labels[activity.name] ?? "Working";
  const seconds = Math.floor((performance.now() - activity.since) / 1000);
  return (
    <div class="notice progress">
      <span class="spinner" role="progressbar" aria-label={label} />
      <p>
        {label}…{" "}
        <span class="note" aria-hidden="true">
          {seconds > 0 && `${seconds} s`}
        </span>
      </p>
      <button class="button" onClick={() => runner.cancel()}>
        Cancel
      </button>
    </div>
  );
}
