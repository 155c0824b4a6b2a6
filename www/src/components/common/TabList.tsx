import type { ComponentChildren, TargetedKeyboardEvent } from "preact";

function moveBetweenTabs(event: TargetedKeyboardEvent<HTMLElement>) {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  const tabs = [...event.currentTarget.querySelectorAll<HTMLElement>("[role=tab]")];
  const current = tabs.findIndex((tab) => tab === event.target);
  const target = { ArrowLeft: current - 1, ArrowRight: (current + 1) % tabs.length, Home: 0, End: -1 }[event.key];
  if (target === undefined) return;
  event.preventDefault();
  tabs.at(target)?.focus();
  tabs.at(target)?.click();
}

interface Props {
  label: string;
  class: string;
  children: ComponentChildren;
}

/** One stop for the Tab key; the arrow keys move among the tabs inside. */
export function TabList({ label, class: className, children }: Props) {
  return (
    <div role="tablist" aria-label={label} class={className} onKeyDown={moveBetweenTabs}>
      {children}
    </div>
  );
}
