import type { Answers } from "../../answers/table";
import type { Prefixes } from "../../terms";
import { AnswerTable } from "./AnswerTable";
import { Verdict } from "./Verdict";

/** Answers of any form, with nothing to explain them. */
export function AnswerView({ answers, prefixes }: { answers: Answers; prefixes: Prefixes }) {
  if (answers.kind === "boolean") return <Verdict value={answers.value} />;
  return answers.rowCount === 0 ? <p class="empty">No rows.</p> : <AnswerTable table={answers} prefixes={prefixes} />;
}
