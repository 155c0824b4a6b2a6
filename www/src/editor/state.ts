import { acceptCompletion, autocompletion } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { Annotation, EditorState } from "@codemirror/state";
import { EditorView, drawSelection, highlightSpecialChars, keymap, lineNumbers, placeholder } from "@codemirror/view";
import type { Diagnostic, Location } from "obda-playground";
import { overview } from "../store/overview";
import { completeNames } from "./completion";
import { highlighter, languageOfFile } from "./languages";
import { lightField } from "./lights";
import { theme } from "./theme";

/** Marks a change that comes from the store, and so must not be reported back to it. */
export const fromStore = Annotation.define<true>();

const styleNonce = document.querySelector<HTMLMetaElement>("meta[property=csp-nonce]")?.nonce ?? "";

export function createState(text: string, fileName: string, label: string, hint: string): EditorState {
  return EditorState.create({
    doc: text,
    extensions: [
      lineNumbers(),
      history(),
      drawSelection(),
      highlightSpecialChars(),
      bracketMatching(),
      placeholder(hint),
      lightField,
      autocompletion({ override: [completeNames(fileName, () => overview.peek())], icons: false }),
      // With no completion open, Tab moves the focus on.
      keymap.of([{ key: "Tab", run: acceptCompletion }, ...defaultKeymap, ...historyKeymap, ...searchKeymap]),
      languageOfFile(fileName),
      syntaxHighlighting(highlighter),
      theme,
      EditorView.lineWrapping,
      EditorView.cspNonce.of(styleNonce),
      EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
    ],
  });
}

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
