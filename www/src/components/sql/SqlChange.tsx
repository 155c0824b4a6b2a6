import { formatCount, formatTime } from "../../format";
import type { Result } from "../../store/results";

interface Props {
  before: Result;
  after: Result;
  showsDiff: boolean;
  onToggle: (showsDiff: boolean) => void;
}

const lineCount = ({ sql }: Result) => sql?.split("\n").length ?? 0;

function queryTime({ steps }: Result): string {
  return formatTime(steps.reduce((sum, { phase, milliseconds }) => sum + (phase === "query" ? milliseconds : 0), 0));
}

/** What the last switch of a setting did to the SQL and to the time. */
export function SqlChange({ before, after, showsDiff, onToggle }: Props) {
  const size =
    before.sql === after.sql ? "the same SQL" : `${lineCount(before)} → ${formatCount(lineCount(after), "line")}`;
  return (
    <div class="footer change">
      <p role="status">
        Since the switch: {size}, {queryTime(before)} → {queryTime(after)}
      </p>
      <label class="trailing check">
        <input type="checkbox" checked={showsDiff} onChange={(event) => onToggle(event.currentTarget.checked)} />
        Diff
      </label>
    </div>
  );
}
