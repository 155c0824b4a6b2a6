import { useMemo } from "preact/hooks";
import { engine } from "../engine/client";
import { loadedInputs } from "../store/results";
import { useTask } from "./useTask";

/** The rules of the optimiser, which can be switched off. */
export function useRules() {
  const inputs = loadedInputs.value;
  return useTask(useMemo(() => inputs && ((signal: AbortSignal) => engine.run(inputs, "rules", [], signal)), [inputs]));
}
