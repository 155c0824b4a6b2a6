// Results as Markdown.
import { isMet } from "./measure.mjs";

/** Three digits, or all those before the point. */
export const figure = (number) => (number >= 100 ? Math.round(number) : +number.toPrecision(3)).toLocaleString("en");

function table(title, columns, rows, isFigure) {
  const line = (cells) => `| ${cells.map((cell) => (typeof cell === "number" ? figure(cell) : cell)).join(" | ")} |`;
  const rule = `|${columns.map((_, at) => (isFigure(at) ? "--:" : "---")).join("|")}|`;
  return [`## ${title}`, "", line(columns), rule, ...rows.map(line), ""].join("\n");
}

export const detailTable = ({ title, columns, rows }) =>
  table(title, columns, rows, (at) => typeof rows[0][at] === "number");

export function summaryTable(measures) {
  const rows = measures.map((measure) => {
    const { work, peer = "", unit = "", suffix = "", atLeast, atMost } = measure;
    const amount = (number) => (number === undefined ? "" : `${figure(number)} ${unit}`.trim());
    const target = atLeast === undefined ? `≤ ${figure(atMost)}` : `≥ ${figure(atLeast)}`;
    const verdict = isMet(measure) ? "met" : "**missed**";
    return [
      work,
      peer,
      amount(measure.ours),
      amount(measure.theirs),
      figure(measure.value) + suffix,
      target + suffix,
      verdict,
    ];
  });
  const columns = ["work", "peer", "ours", "the peer's", "measured", "target", "verdict"];
  return table("Summary", columns, rows, (at) => at >= 2 && at <= 5);
}
