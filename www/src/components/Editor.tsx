import type { EditorState, StateEffect } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { useLayoutEffect, useRef } from "preact/hooks";
import { createState, fromStore, reveal, underline } from "../editor/state";
import { finishJump, marks, pendingJump } from "../store";

interface Props {
  /** Each document keeps its own undo history, selection and scroll position. */
  documentId: string;
  fileName: string;
  label: string;
  /** Shown while the text is blank. */
  hint: string;
  text: string;
  onEdit: (text: string) => void;
}

const parked = new Map<string, { state: EditorState; scroll: StateEffect<unknown> }>();

export function Editor(props: Props) {
  const { documentId, fileName, text } = props;
  const host = useRef<HTMLDivElement>(null);
  const editor = useRef<EditorView | undefined>(undefined);
  const current = useRef(props);
  current.current = props;

  useLayoutEffect(() => {
    const { text, label, hint } = current.current;
    const key = `${documentId}/${fileName}`;
    const view = new EditorView({
      parent: host.current ?? undefined,
      state: parked.get(key)?.state ?? createState(text, fileName, label, hint),
      scrollTo: parked.get(key)?.scroll,
      dispatchTransactions(transactions) {
        view.update(transactions);
        if (transactions.some((change) => change.docChanged && !change.annotation(fromStore))) {
          current.current.onEdit(view.state.doc.toString());
        }
      },
    });
    editor.current = view;
    return () => {
      parked.set(key, { state: view.state, scroll: view.scrollSnapshot() });
      view.destroy();
    };
  }, [documentId, fileName]);

  useLayoutEffect(() => {
    const view = editor.current;
    if (!view || view.state.doc.toString() === text) return;
    view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: text }, annotations: fromStore.of(true) });
  }, [documentId, fileName, text]);

  const fileMarks = marks.value.get(fileName);
  useLayoutEffect(() => {
    // While the engine is behind, the underlines that are there move along with the typing.
    if (editor.current && fileMarks?.text === text) underline(editor.current, fileMarks.diagnostics);
  }, [documentId, fileMarks, text]);

  const jump = pendingJump.value;
  useLayoutEffect(() => {
    if (!editor.current || jump?.file !== fileName) return;
    reveal(editor.current, jump);
    finishJump();
  }, [jump, fileName]);

  return <div class="editor" ref={host} />;
}
