import { useMemo } from "preact/hooks";
import { onAllRows } from "../answers/client";
import type { Answers } from "../answers/table";
import { useTask } from "./useTask";

export function useDifference(before: Answers | undefined, after: Answers | undefined) {
  return useTask(
    useMemo(
      () => before && after && ((signal: AbortSignal) => onAllRows("compareAnswers", [before, after], signal)),
      [before, after],
    ),
  );
}
