import type { EditorState, StateEffect } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { useLayoutEffect, useRef } from "preact/hooks";
import { light } from "../../editor/lights";
import { createState, fromStore } from "../../editor/state";
import { keepCursorInView, reveal, underline } from "../../editor/view";
import type { Marks } from "../../store/results";
import { lights, pointAt } from "../../store/tracing";
import { finishJump, pendingJump } from "../../store/view";

interface Props {
  /** Each document keeps its own undo history, selection and scroll position. */
  documentId: string;
  fileName: string;
  label: string;
  /** Shown while the text is blank. */
  hint: string;
  text: string;
  marks?: Marks;
  onEdit: (text: string) => void;
}

const parked = new Map<string, { state: EditorState; scroll: StateEffect<unknown> }>();

export function Editor(props: Props) {
  const { documentId, fileName, text, marks } = props;
  const host = useRef<HTMLDivElement>(null);
  const editor = useRef<EditorView | undefined>(undefined);
  /** The editor's text, so that a long one is not put together again for each comparison. */
  const held = useRef("");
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
        const own = transactions.filter((change) => !change.annotation(fromStore));
        if (own.some((change) => change.docChanged)) current.current.onEdit((held.current = view.state.doc.toString()));
        if (own.some((change) => change.docChanged || change.selection)) {
          pointAt({ file: fileName, text: held.current, offset: view.state.selection.main.head });
        }
      },
    });
    editor.current = view;
    held.current = parked.has(key) ? view.state.doc.toString() : text;
    const stopFollowing = keepCursorInView(view);
    return () => {
      stopFollowing();
      parked.set(key, { state: view.state, scroll: view.scrollSnapshot() });
      view.destroy();
    };
  }, [documentId, fileName]);

  useLayoutEffect(() => {
    const view = editor.current;
    if (!view || held.current === text) return;
    held.current = text;
    view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: text }, annotations: fromStore.of(true) });
  }, [documentId, fileName, text]);

  useLayoutEffect(() => {
    // While the engine is behind, the underlines that are there move along with the typing.
    if (editor.current && marks?.text === text) underline(editor.current, marks.diagnostics);
  }, [documentId, marks, text]);

  const lit = lights.value.get(fileName);
  const ranges = lit?.text === text && lit.ranges.length > 0 ? lit.ranges : undefined;
  useLayoutEffect(() => {
    if (editor.current) light(editor.current, ranges ?? []);
  }, [documentId, fileName, ranges]);

  const jump = pendingJump.value;
  useLayoutEffect(() => {
    if (!editor.current || jump?.file !== fileName) return;
    reveal(editor.current, jump);
    finishJump();
  }, [jump, fileName]);

  return <div class="editor" ref={host} />;
}
