import type { QueryGraph } from "obda-playground";
import { useMemo, useState } from "preact/hooks";
import { anonymousPicture, queryPicture } from "../../pictures/query";
import { Prose } from "../common/Prose";
import { Switch } from "../common/Switch";
import { Canvas } from "./Canvas";
import { Legend } from "./Legend";

/** The query as a graph, and beside it the anonymous individuals that one of its tree witnesses matches. */
export function QueryPicture({ graph }: { graph: QueryGraph }) {
  const [preferred, setPreferred] = useState("0");
  const index = graph.witnesses[Number(preferred)] ? preferred : "0";
  const witness = graph.witnesses[Number(index)];
  const query = useMemo(() => queryPicture(graph), [graph]);
  const anonymous = useMemo(() => witness && anonymousPicture(witness), [witness]);
  const matched = witness?.tree.flatMap(({ terms }, index) => (index > 0 && terms.length > 0 ? String(index) : []));
  return (
    <>
      <div class="subhead witness">
        {witness ? (
          <>
            <Switch
              label="Tree witness"
              choices={Object.fromEntries(graph.witnesses.map((_, index) => [index, String(index + 1)]))}
              value={index}
              onChange={setPreferred}
            />
            <p aria-live="polite">
              <Prose text={witness.reason} />
            </p>
          </>
        ) : (
          <p class="note">This query has no tree witness.</p>
        )}
      </div>
      <div class="beside">
        <figure>
          <figcaption>Query</figcaption>
          <Canvas label="The query as a graph" picture={query} lit={witness?.interior} />
        </figure>
        {anonymous && (
          <figure>
            <figcaption>What the ontology promises</figcaption>
            <Canvas label="The anonymous part that the witness matches" picture={anonymous} lit={matched} />
          </figure>
        )}
      </div>
      <Legend meanings={{ solid: "named", hollow: "may have no name", ...(witness && { chosen: "in the witness" }) }} />
    </>
  );
}
