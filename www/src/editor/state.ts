import { acceptCompletion, autocompletion } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { searchKeymap } from "@codemirror/search";
import { Annotation, EditorState } from "@codemirror/state";
import { EditorView, drawSelection, highlightSpecialChars, keymap, lineNumbers, placeholder } from "@codemirror/view";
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
