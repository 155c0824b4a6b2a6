import { useMemo, useState } from "preact/hooks";
import { engine } from "../../engine/client";
import { formatNumber, formatSize } from "../../format";
import { useTask } from "../../hooks/useTask";
import type { Loaded } from "../../store/overview";
import { AnswerView } from "../answers/AnswerView";
import { Awaited } from "../common/Awaited";
import { PlaceLink } from "../common/PlaceLink";
import { Picker } from "./Picker";

const MAX_TRIPLES = 10_000;

export function TriplesView({ overview: { mappings, prefixes, inputs } }: { overview: Loaded }) {
  const [wanted, setWanted] = useState(0);
  const index = wanted < mappings.length ? wanted : 0;
  const mapping = mappings[index];
  const task = useTask(
    useMemo(
      () => mapping && ((signal: AbortSignal) => engine.run(inputs, "mappingTriples", [index, MAX_TRIPLES], signal)),
      [inputs, mapping, index],
    ),
  );
  if (!mapping) return <p class="empty">There is no mapping.</p>;
  return (
    <div class="explorer">
      <Picker
        label="mappings"
        entries={mappings.map(({ id }, index) => ({ id: String(index), label: id }))}
        chosen={String(index)}
        onChoose={(id) => setWanted(Number(id))}
      />
      <Awaited task={task} waiting="Making the triples…">
        {(triples) => (
          <>
            <div class="subhead">
              <code class="claim">{mapping.id}</code>
              <span class="note" role="status">
                {triples.kind !== "boolean" && triples.rowCount >= MAX_TRIPLES
                  ? `the first ${formatNumber(MAX_TRIPLES)} triples`
                  : formatSize(triples)}
              </span>
              <div class="trailing">{mapping.location && <PlaceLink location={mapping.location} />}</div>
            </div>
            <AnswerView answers={triples} prefixes={prefixes} />
          </>
        )}
      </Awaited>
    </div>
  );
}
