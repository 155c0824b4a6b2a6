import { Virtualizer, elementScroll, observeElementOffset, observeElementRect } from "@tanstack/virtual-core";
import type { RefObject } from "preact";
import { useLayoutEffect, useReducer, useState } from "preact/hooks";

/** As in tables.css. A row with wrapped text is measured. */
const ROW_PIXELS = 29;
const SPARE_ROWS = 20;

/** Tells which rows of a table are near enough to the view to be drawn. */
export function useVirtualRows(scroller: RefObject<HTMLElement | null>, count: number) {
  const [, redraw] = useReducer((draws: number) => draws + 1, 0);
  const options = {
    count,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_PIXELS,
    overscan: SPARE_ROWS,
    // The heading row stands before the first.
    scrollMargin: ROW_PIXELS,
    scrollPaddingStart: ROW_PIXELS,
    initialRect: { width: 0, height: ROW_PIXELS },
    observeElementRect,
    observeElementOffset,
    scrollToFn: elementScroll,
    onChange: () => redraw(undefined),
  };
  const [virtualizer] = useState(() => new Virtualizer<HTMLElement, HTMLTableRowElement>(options));
  virtualizer.setOptions(options);
  useLayoutEffect(() => virtualizer._didMount(), [virtualizer]);
  useLayoutEffect(() => virtualizer._willUpdate());
  const items = virtualizer.getVirtualItems();
  return {
    virtualizer,
    indexes: items.map(({ index }) => index),
    above: (items[0]?.start ?? ROW_PIXELS) - ROW_PIXELS,
    below: virtualizer.getTotalSize() + ROW_PIXELS - (items.at(-1)?.end ?? ROW_PIXELS),
  };
}
