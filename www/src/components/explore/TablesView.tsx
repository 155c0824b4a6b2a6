import { useState } from "preact/hooks";
import { formatNumber } from "../../format";
import type { Loaded } from "../../store/overview";
import { workspace } from "../../store/workspaces";
import { TabbedViews } from "../common/TabbedViews";
import { Picker } from "./Picker";
import { SqlRows } from "./SqlRows";

export function TablesView({ overview: { tables, inputs } }: { overview: Loaded }) {
  const [wanted, setWanted] = useState("");
  const [tab, setTab] = useState("");
  const chosen = tables.find(({ name }) => name === wanted) ?? tables[0];
  if (!chosen) return <p class="empty">The database has no tables.</p>;
  const everything = `SELECT * FROM ${chosen.name}`;
  const choose = (name: string) => {
    setWanted(name);
    setTab("");
  };
  return (
    <div class="explorer">
      <Picker
        label="tables"
        entries={tables.map(({ name, rows }) => ({ id: name, label: name, note: formatNumber(rows) }))}
        chosen={chosen.name}
        onChoose={choose}
      />
      <TabbedViews
        views={[
          { label: "Rows", content: <SqlRows inputs={inputs} sql={everything} /> },
          {
            label: "SQL console",
            content: <SqlRows inputs={inputs} sql={workspace.value.console} example={everything} />,
          },
        ]}
        preferred={tab}
        onChoose={setTab}
      />
    </div>
  );
}
