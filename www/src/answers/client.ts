import { disposableWorker } from "../workers/port";
import type { AnswerOperations } from "./answers.worker";

/** Work that visits every row, done away from the page and from the engine. */
export const onAllRows = disposableWorker<AnswerOperations>(
  () => new Worker(new URL("./answers.worker.ts", import.meta.url), { type: "module" }),
);
