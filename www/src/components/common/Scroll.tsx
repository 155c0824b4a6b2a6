import type { ComponentChildren } from "preact";

/** Takes the focus, so that the keyboard can scroll it. */
export function Scroll({ children }: { children: ComponentChildren }) {
  return (
    <div class="scroll" tabIndex={0}>
      {children}
    </div>
  );
}
