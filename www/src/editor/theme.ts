import { EditorView } from "@codemirror/view";

/** CodeMirror's own underline is a data: image, which the content security policy refuses. */
const wavy = (colour: string) => ({
  backgroundImage: "none",
  textDecoration: `underline wavy var(${colour})`,
  textDecorationSkipInk: "none",
  textUnderlineOffset: "3px",
});

/** The colours are the page's variables, so one theme serves light and dark. */
export const theme = EditorView.theme({
  "&": { height: "100%", color: "var(--text)" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { font: "var(--code-font)", overflow: "auto" },
  ".cm-content": { padding: "10px 0" },
  // The rest of a wrapped line hangs in, so that it does not pass for a new one.
  ".cm-line": { padding: "0 12px 0 calc(6px + 2ch)", textIndent: "-2ch" },
  ".cm-gutters": { background: "var(--surface)", color: "var(--faint)", border: "none" },
  ".cm-lineNumbers .cm-gutterElement": { minWidth: "34px", paddingRight: "6px" },
  ".cm-cursor": { borderLeftColor: "var(--text)" },
  ".cm-placeholder": { color: "var(--muted)" },
  ".cm-selectionBackground, &.cm-focused > .cm-scroller > .cm-selectionLayer .cm-selectionBackground": {
    background: "var(--selection)",
  },
  "&.cm-focused .cm-matchingBracket, .cm-searchMatch": { background: "var(--selection)" },
  ".cm-lintRange-error": { ...wavy("--error"), backgroundColor: "var(--error-wash)" },
  ".cm-lintRange-warning": wavy("--warning"),
  ".cm-lintRange-info": wavy("--muted"),
  ".cm-tooltip, .cm-panels": { background: "var(--sunken)", color: "var(--text)", borderColor: "var(--line)" },
  ".cm-tooltip": { maxWidth: "min(32rem, 90vw)" },
  ".cm-tooltip.cm-tooltip-autocomplete": {
    overflow: "hidden",
    borderRadius: "var(--radius)",
    background: "var(--surface)",
    boxShadow: "var(--shadow)",
  },
  ".cm-tooltip.cm-tooltip-autocomplete > ul": { maxWidth: "inherit", font: "var(--code-font)" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul > li": { padding: "3px 10px" },
  ".cm-tooltip-autocomplete ul li[aria-selected]": { background: "var(--accent-wash)", color: "var(--text)" },
  ".cm-completionDetail": { marginLeft: "2ch", color: "var(--muted)", fontStyle: "normal" },
  ".cm-completionMatchedText": { fontWeight: "700", textDecoration: "none" },
  ".cm-textfield, .cm-button": { background: "var(--surface)", border: "1px solid var(--line-strong)" },
  ".cm-panel.cm-search [name=close]": { color: "var(--text)" },
});
