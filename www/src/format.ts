// Numbers, times and sizes, as the page writes them.

import type { Answers } from "./answers/table";

export function formatNumber(value: number): string {
  return value.toLocaleString("en");
}

export function formatCount(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function formatTime(milliseconds: number): string {
  if (milliseconds < 0.1) return "<0.1 ms";
  if (milliseconds < 10) return `${milliseconds.toFixed(1)} ms`;
  if (milliseconds < 1000) return `${Math.round(milliseconds)} ms`;
  return `${(milliseconds / 1000).toFixed(1)} s`;
}

export function formatSize(answers: Answers): string {
  if (answers.kind === "boolean") return String(answers.value);
  return formatCount(answers.rowCount, answers.kind === "graph" ? "triple" : "row");
}
