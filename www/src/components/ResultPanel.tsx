import { busy, outcome, stale } from "../store";
import { Panel, type PanelProps } from "./Panel";

/** A panel for something that the engine computes. With no children it says why there is nothing. */
export function ResultPanel({ name, tools, children }: Pick<PanelProps, "name" | "tools" | "children">) {
  return (
    <Panel name={name} tools={tools} stale={stale.value} busy={busy.value}>
      {children || (
        <p class="empty">{outcome.value ? "Nothing to show until the error is mended." : "Starting the engine…"}</p>
      )}
    </Panel>
  );
}
