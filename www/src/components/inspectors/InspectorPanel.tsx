import { useLayoutEffect, useRef } from "preact/hooks";
import { inspect } from "../../store/view";
import { Panel, type PanelProps } from "../common/Panel";

/** A panel that takes the focus as it opens, and gives it back when it is closed. */
export function InspectorPanel(props: Omit<PanelProps, "area" | "onClose">) {
  const frame = useRef<HTMLDivElement>(null);
  const opener = useRef(document.activeElement);
  useLayoutEffect(() => {
    // It also comes back with its view, and then the focus belongs to the view's tab.
    if (opener.current?.role !== "tab") frame.current?.focus();
  }, []);
  const close = () => {
    inspect(undefined);
    if (opener.current instanceof HTMLElement) opener.current.focus();
  };
  return (
    <div class="inspector" ref={frame} tabIndex={-1} onKeyDown={({ key }) => key === "Escape" && close()}>
      <Panel {...props} area="inspector" onClose={close} />
    </div>
  );
}
