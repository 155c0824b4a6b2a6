import { busy, stale } from "../../store/results";
import { Nothing } from "./Nothing";
import { Panel, type PanelProps } from "./Panel";

/** A panel for something that the engine computes from the query. */
export function ResultPanel({ name, tools, children }: Pick<PanelProps, "name" | "tools" | "children">) {
  return (
    <Panel name={name} tools={tools} stale={stale.value} busy={busy.value}>
      {children || <Nothing />}
    </Panel>
  );
}
