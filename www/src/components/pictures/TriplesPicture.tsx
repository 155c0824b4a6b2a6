import { useMemo } from "preact/hooks";
import type { Table } from "../../answers/table";
import { DRAWN_TRIPLES, triplesPicture } from "../../pictures/triples";
import type { Prefixes } from "../../terms";
import { Canvas } from "./Canvas";

export function TriplesPicture({ table, prefixes }: { table: Table; prefixes: Prefixes }) {
  const picture = useMemo(() => triplesPicture(table, prefixes), [table, prefixes]);
  return (
    <>
      <Canvas label="The triples as a graph" picture={picture} />
      {table.rowCount > DRAWN_TRIPLES && <p class="footer note">The first {DRAWN_TRIPLES} triples are drawn.</p>}
    </>
  );
}
