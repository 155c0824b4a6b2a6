import { overview, overviewBusy, overviewError } from "../../store/overview";
import { busy, inputsStale, runAgain } from "../../store/results";
import { origin } from "../../store/workspaces";
import { Failure } from "../common/Failure";
import { Nothing } from "../common/Nothing";
import { Panel } from "../common/Panel";
import { HierarchyView } from "./HierarchyView";
import { SchemaView } from "./SchemaView";
import { TablesView } from "./TablesView";
import { TriplesView } from "./TriplesView";

const VIEWS = {
  Hierarchy: { Content: HierarchyView, purpose: "What the ontology puts under what, and which terms have data" },
  Schema: { Content: SchemaView, purpose: "The tables, with their keys and foreign keys" },
  Tables: { Content: TablesView, purpose: "The rows of the database, and SQL of your own on them" },
  Triples: { Content: TriplesView, purpose: "What each mapping makes of the rows, before any reasoning" },
};

/** A view of the inputs themselves, whatever the query. */
export function ExplorePanel({ name }: { name: keyof typeof VIEWS }) {
  const { Content, purpose } = VIEWS[name];
  const [loaded, error] = [overview.value, overviewError.value];
  return (
    <Panel
      name={name}
      area="explore"
      tools={<span class="note wide-only">{purpose}</span>}
      stale={inputsStale.value}
      busy={busy.value || overviewBusy.value}
    >
      {error ? (
        <Failure error={error} onRetry={runAgain} />
      ) : loaded ? (
        <Content key={origin.value.id} overview={loaded} />
      ) : overviewBusy.value ? (
        <p class="empty">Reading the inputs…</p>
      ) : (
        <Nothing />
      )}
    </Panel>
  );
}
