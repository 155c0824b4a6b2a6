import type { ComponentChildren } from "preact";

interface Props {
  /** The id of the tab panel. */
  controls: string;
  selected: boolean;
  onSelect: () => void;
  children: ComponentChildren;
}

export function Tab({ controls, selected, onSelect, children }: Props) {
  return (
    <button
      role="tab"
      aria-controls={controls}
      aria-selected={selected}
      tabIndex={selected ? 0 : -1}
      onClick={onSelect}
    >
      {children}
    </button>
  );
}
