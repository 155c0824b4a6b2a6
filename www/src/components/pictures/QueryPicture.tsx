import type { QueryGraph, TreeWitness } from "obda-playground";
import { useMemo } from "preact/hooks";
import { anonymousPicture, queryPicture } from "../../pictures/query";
import { Canvas } from "./Canvas";
import { Legend } from "./Legend";

/** The query as a graph, and beside it the anonymous individuals that one of its tree witnesses matches. */
export function QueryPicture({ graph, witness }: { graph: QueryGraph; witness: TreeWitness | undefined }) {
  const query = useMemo(() => queryPicture(graph), [graph]);
  const anonymous = useMemo(() => witness && anonymousPicture(witness), [witness]);
  const matched = witness?.tree.flatMap(({ terms }, index) => (index > 0 && terms.length > 0 ? String(index) : []));
  return (
    <>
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
