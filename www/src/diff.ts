import { diffArrays } from "diff";

/** Past this many edits the search for the shortest diff stops, and the whole text counts as replaced. */
const MAX_EDITS = 600;

interface DiffLine {
  change: "same" | "added" | "removed";
  text: string;
}

/** A line of a tree that only moves to another depth has not changed. */
const content = (line: string) => line.replace(/^[\s│├└]+/, "");

export function diffLines(before: string, after: string): DiffLine[] {
  const [old, current] = [before.split("\n"), after.split("\n")];
  const runs = diffArrays(old.map(content), current.map(content), { maxEditLength: MAX_EDITS }) ?? [
    { removed: true, added: false, count: old.length },
    { removed: false, added: true, count: current.length },
  ];
  return runs.flatMap(({ added, removed, count }) => {
    const [gone, come] = [added ? [] : old.splice(0, count), removed ? [] : current.splice(0, count)];
    const change = added ? "added" : removed ? "removed" : "same";
    return (removed ? gone : come).map((text): DiffLine => ({ change, text }));
  });
}
