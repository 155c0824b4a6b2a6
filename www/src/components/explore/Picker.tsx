import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";

const MOVES: Record<string, number> = {
  ArrowUp: -1,
  ArrowDown: 1,
  PageUp: -10,
  PageDown: 10,
  Home: -Infinity,
  End: Infinity,
  Enter: 0,
};

export interface Entry {
  id: string;
  label: string;
  note?: string;
}

interface Props {
  /** What the entries are, in the plural. */
  label: string;
  entries: Entry[];
  chosen: string | undefined;
  onChoose: (id: string) => void;
  /** What stands above the filter. */
  children?: ComponentChildren;
}

/** A list to choose from, with a filter. The arrow keys choose, in the list and in the filter. */
export function Picker({ label, entries, chosen, onChoose, children }: Props) {
  const id = useId();
  const list = useRef<HTMLUListElement>(null);
  const [filter, setFilter] = useState("");
  const shown = entries.filter((entry) => entry.label.toLowerCase().includes(filter.trim().toLowerCase()));
  const index = shown.findIndex((entry) => entry.id === chosen);

  useLayoutEffect(() => {
    const [box, item] = [list.current, list.current?.children[index]];
    if (!box || !(item instanceof HTMLElement)) return;
    box.scrollTop = Math.min(
      item.offsetTop,
      Math.max(box.scrollTop, item.offsetTop + item.offsetHeight - box.clientHeight),
    );
  }, [index]);

  const move = (event: KeyboardEvent) => {
    // In the filter, Home and End move the caret.
    const by = event.target !== list.current && /Home|End/.test(event.key) ? undefined : MOVES[event.key];
    const target = by === undefined ? undefined : shown[Math.max(0, Math.min(index + by, shown.length - 1))];
    if (!target) return;
    event.preventDefault();
    onChoose(target.id);
  };
  return (
    <div class="picker">
      {children}
      <input
        type="search"
        aria-label={`Filter the ${label}`}
        placeholder="Filter"
        value={filter}
        onInput={(event) => setFilter(event.currentTarget.value)}
        onKeyDown={move}
      />
      {shown.length === 0 ? (
        <p class="empty">No {label}.</p>
      ) : (
        <ul
          ref={list}
          role="listbox"
          aria-label={label}
          tabIndex={0}
          aria-activedescendant={index < 0 ? undefined : `${id}-${index}`}
          onKeyDown={move}
        >
          {shown.map((entry, place) => (
            <li
              key={entry.id}
              id={`${id}-${place}`}
              role="option"
              aria-selected={place === index}
              title={entry.label}
              onClick={() => onChoose(entry.id)}
            >
              <span>{entry.label}</span> <small>{entry.note}</small>
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}
