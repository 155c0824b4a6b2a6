// Stops the servers that are still running when Node ends, also after an error or an interrupt.
import { constants } from "node:os";

const pending = new Set();
process.on("exit", () => [...pending].reverse().forEach((stop) => stop()));
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(128 + constants.signals[signal]));

/** Gives a function that does the synchronous `work` once. If nothing calls it, it runs at the end. */
export function atLatestOnExit(work) {
  const stop = () => pending.delete(stop) && work();
  pending.add(stop);
  return stop;
}
