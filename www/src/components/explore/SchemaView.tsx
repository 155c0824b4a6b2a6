import type { Overview } from "obda-playground";
import { useMemo, useState } from "preact/hooks";
import { READABLE_TABLES, centralTable, schemaPicture } from "../../pictures/schema";
import { Canvas } from "../pictures/Canvas";
import { Picker } from "./Picker";
import { ScopeSwitch, type Scope } from "./ScopeSwitch";
import { TableDetails } from "./TableDetails";

export function SchemaView({ overview: { tables } }: { overview: Overview }) {
  const [scope, setScope] = useState<Scope>("near");
  const [wanted, setWanted] = useState("");
  const centre = tables.length > READABLE_TABLES ? centralTable(tables) : undefined;
  const chosen = tables.find(({ name }) => name === wanted) ?? tables.find(({ name }) => name === centre);
  const focus = centre !== undefined && scope === "near" ? chosen?.name : undefined;
  const picture = useMemo(() => schemaPicture(tables, focus), [tables, focus]);
  if (tables.length === 0) return <p class="empty">The database has no tables.</p>;
  return (
    <div class="explorer">
      <Picker
        label="tables"
        entries={tables.map(({ name }) => ({ id: name, label: name }))}
        chosen={chosen?.name}
        onChoose={setWanted}
      />
      <div class="fill">
        {centre !== undefined && <ScopeSwitch total={tables.length} scope={scope} onChange={setScope} />}
        <Canvas
          label="The tables and their foreign keys"
          picture={picture}
          lit={chosen && [chosen.name]}
          onChoose={setWanted}
        />
        <div class="details" tabIndex={0} role="group" aria-label="Details" aria-live="polite">
          {chosen ? (
            <TableDetails table={chosen} />
          ) : (
            <p class="note">An arrow is a foreign key. Choose a table to see its keys and types.</p>
          )}
        </div>
      </div>
    </div>
  );
}
