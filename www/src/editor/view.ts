// What the page does to an open editor.

import { setDiagnostics } from "@codemirror/lint";
import type { EditorState } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import type { Diagnostic, Location } from "obda-playground";

/** The text may have become shorter since the engine saw it. */
function rangeOf({ start, end }: Location, { doc }: EditorState) {
  return { from: Math.min(start, doc.length), to: Math.min(end, doc.length) };
}

export function underline(view: EditorView, diagnostics: Diagnostic[]) {
  const marks = diagnostics.flatMap(({ location, severity, message, hint }) => {
    if (!location) return [];
    return {
      ...rangeOf(location, view.state),
      severity: severity === "note" ? ("info" as const) : severity,
      message: hint ? `${message}\n${hint}` : message,
    };
  });
  view.dispatch(setDiagnostics(view.state, marks));
}

export function reveal(view: EditorView, location: Location) {
  const { from, to } = rangeOf(location, view.state);
  view.dom.scrollIntoView({ block: "nearest" });
  view.dispatch({ selection: { anchor: to, head: from }, effects: EditorView.scrollIntoView(from, { y: "center" }) });
  view.focus();
}

/** A message that appears under the editor takes room from it, and must not hide the line that is being typed. */
export function keepCursorInView(view: EditorView): () => void {
  let height = 0;
  const observer = new ResizeObserver(() => {
    const hasShrunk = view.dom.offsetHeight < height;
    height = view.dom.offsetHeight;
    if (hasShrunk && view.hasFocus)
      view.dispatch({ effects: EditorView.scrollIntoView(view.state.selection.main.head) });
  });
  observer.observe(view.dom);
  return () => observer.disconnect();
}
