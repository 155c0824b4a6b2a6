import type { ComponentChildren } from "preact";
import { inspect, openInspector, view, type Inspector } from "../../store/view";

interface Props {
  name: Exclude<Inspector["name"], "Why">;
  class?: string;
  children: ComponentChildren;
}

export function InspectorButton({ name, class: className = "button", children }: Props) {
  const isOpen = openInspector.value?.name === name && view.value === "Pipeline";
  return (
    <button class={className} aria-expanded={isOpen} onClick={() => inspect(isOpen ? undefined : { name })}>
      {children}
    </button>
  );
}
