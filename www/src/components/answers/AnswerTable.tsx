import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { onAllRows } from "../../answers/client";
import { rowReader, type Table } from "../../answers/table";
import { useTask } from "../../hooks/useTask";
import { useVirtualRows } from "../../hooks/useVirtualRows";
import { placeAfter } from "../../keys";
import type { Prefixes } from "../../terms";
import { Failure } from "../common/Failure";
import { Term } from "./Term";

interface Props {
  table: Table;
  prefixes: Prefixes;
  /** Gives each row a button. The numbers are indexes of the table, whatever the order on the page. */
  why?: { inferred?: Set<number>; chosen?: number; onChoose: (row: number) => void };
}

interface Sorting {
  variable: string;
  direction: "ascending" | "descending";
}

/** A heading goes from the query's own order to ascending, to descending, and back. */
function nextSorting(sorting: Sorting | undefined, variable: string): Sorting | undefined {
  if (sorting?.variable !== variable) return { variable, direction: "ascending" };
  return sorting.direction === "ascending" ? { variable, direction: "descending" } : undefined;
}

export function AnswerTable({ table, prefixes, why }: Props) {
  const { rowCount, variables } = table;
  const scroller = useRef<HTMLDivElement>(null);
  const { virtualizer, indexes, above, below } = useVirtualRows(scroller, rowCount);
  const read = useMemo(() => rowReader(table), [table]);

  const [sorting, setSorting] = useState<Sorting | undefined>(undefined);
  const column = sorting ? variables.indexOf(sorting.variable) : -1;
  const order = useTask(
    useMemo(
      () => (column < 0 ? undefined : (signal: AbortSignal) => onAllRows("sortRows", [table, column], signal)),
      [table, column],
    ),
  );
  const rowAt = (index: number) => order.value?.at(sorting?.direction === "descending" ? -1 - index : index) ?? index;

  // The buttons are one stop for the Tab key, and the arrow keys move among them.
  const [cursor, setCursor] = useState(0);
  const stop = indexes.includes(cursor) ? cursor : indexes[indexes.length >> 1];
  const awaitsFocus = useRef(false);
  useLayoutEffect(() => {
    if (!awaitsFocus.current || stop !== cursor) return;
    awaitsFocus.current = false;
    scroller.current?.querySelector<HTMLElement>('.why [tabindex="0"]')?.focus({ preventScroll: true });
  });
  const move = (event: KeyboardEvent, index: number) => {
    const target = placeAfter(event.key, index, rowCount);
    if (target === undefined) return;
    event.preventDefault();
    awaitsFocus.current = target !== index;
    setCursor(target);
    virtualizer.scrollToIndex(target);
  };

  // Reading the position would force a layout, so only a table that has been scrolled is sent back to its top.
  useLayoutEffect(() => {
    if (virtualizer.scrollOffset) virtualizer.scrollToOffset(0);
    setCursor(0);
  }, [virtualizer, table, sorting]);

  return (
    <>
      <div class="scroll virtual" ref={scroller} tabIndex={0} aria-busy={order.busy}>
        <table class="grid answers" aria-rowcount={rowCount + 1}>
          <thead>
            <tr aria-rowindex={1}>
              {variables.map((name, index) => (
                <th key={name} scope="col" aria-sort={index === column ? sorting?.direction : undefined}>
                  <button onClick={() => setSorting(nextSorting(sorting, name))}>
                    {table.kind === "graph" ? name : `?${name}`}
                  </button>
                </th>
              ))}
              {why && <td class="why" />}
            </tr>
          </thead>
          <tbody style={{ "--above": `${above}px`, "--below": `${below}px` }}>
            {indexes.map((index) => {
              const row = rowAt(index);
              return (
                <tr
                  key={index}
                  ref={virtualizer.measureElement}
                  data-index={index}
                  aria-rowindex={index + 2}
                  data-chosen={row === why?.chosen}
                >
                  {read(row).map((term, column) => (
                    <td key={column}>
                      <Term term={term} prefixes={prefixes} />
                    </td>
                  ))}
                  {why && (
                    <td class="why">
                      {why.inferred?.has(row) && (
                        <span class="inferred" role="img" aria-label="Inferred" title="Exists only through reasoning" />
                      )}
                      <button
                        aria-label={`Why row ${index + 1}`}
                        tabIndex={index === stop ? 0 : -1}
                        onFocus={() => setCursor(index)}
                        onKeyDown={(event) => move(event, index)}
                        onClick={() => why.onChoose(row)}
                      />
                    </td>
                  )}
                </tr>
              );
            })}
          </tbody>
        </table>
      </div>
      {order.error && <Failure error={order.error} onRetry={order.retry} />}
    </>
  );
}
