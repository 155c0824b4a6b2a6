import type { Firing } from "obda-playground";
import { formatCount } from "../format";
import { FiringItem } from "./FiringItem";

export function FiringList({ firings, omitted }: { firings: Firing[]; omitted: number }) {
  return (
    <>
      <ol class="rows">
        {firings.map((firing, index) => (
          <FiringItem key={index} firing={firing} startsOpen={index === 0} />
        ))}
      </ol>
      {omitted > 0 && <p class="note cut">The trace leaves out {formatCount(omitted, "more firing")}.</p>}
    </>
  );
}
