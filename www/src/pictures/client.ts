import { disposableWorker } from "../workers/port";
import type { LayoutOperations } from "./layout.worker";
import type { Picture } from "./picture";

const call = disposableWorker<LayoutOperations>(
  () => new Worker(new URL("./layout.worker.ts", import.meta.url), { type: "module" }),
);

export function layOut(picture: Picture, signal: AbortSignal) {
  return call("layOut", [picture], signal);
}
