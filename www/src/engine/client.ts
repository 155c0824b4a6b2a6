import { Runner } from "../workers/runner";
import type { InputFiles } from "../workspace/workspace";
import type { EngineOperations } from "./engine.worker";

export const engine = new Runner<InputFiles, EngineOperations>(
  () => new Worker(new URL("./engine.worker.ts", import.meta.url), { type: "module" }),
);
