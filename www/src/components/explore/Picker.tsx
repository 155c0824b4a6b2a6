import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { placeAfter } from "../../keys";

interface Entry {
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
    if (event.target !== list.current && /Home|End/.test(event.key)) return;
    const place = event.key === "Enter" ? Math.max(0, index) : placeAfter(event.key, index, shown.length);
    const target = place === undefined ? undefined : shown[place];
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
