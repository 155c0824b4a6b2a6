import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView } from "@codemirror/view";
import type { TextRange } from "obda-playground";

const setLights = StateEffect.define<TextRange[]>();
const lit = Decoration.mark({ class: "lit" });

export const lightField = StateField.define({
  create: () => Decoration.none,
  update(decorations, { effects, changes }) {
    const ranges = effects.find((effect) => effect.is(setLights))?.value as TextRange[] | undefined;
    if (!ranges) return decorations.map(changes);
    return Decoration.set(
      ranges.filter(({ start, end }) => start < end).map(({ start, end }) => lit.range(start, end)),
      true,
    );
  },
  provide: (field) => EditorView.decorations.from(field),
});

/** Marks the ranges. An editor that nobody is working in also scrolls to the first, without moving the page. */
export function light(view: EditorView, ranges: TextRange[]) {
  const [first] = ranges;
  if (!first && view.state.field(lightField).size === 0) return;
  view.dispatch({ effects: setLights.of(ranges) });
  if (!first || view.hasFocus) return;
  view.requestMeasure({
    read: () => view.lineBlockAt(Math.min(first.start, view.state.doc.length)).top,
    write: (top) => view.scrollDOM.scrollTo({ top }),
  });
}
