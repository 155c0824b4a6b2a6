import type { Firing } from "obda-playground";
import { useState } from "preact/hooks";
import { Code } from "./Code";
import { Prose } from "./Prose";

export function FiringItem({ firing, startsOpen }: { firing: Firing; startsOpen: boolean }) {
  // A step can have hundreds of firings, so only the open ones are highlighted and laid out.
  const [open, setOpen] = useState(startsOpen);
  return (
    <li>
      <details class="firing" open={open} onToggle={(event) => setOpen(event.currentTarget.open)}>
        <summary>
          <code class="rule">{firing.rule}</code> <Prose text={firing.reason} />
        </summary>
        {open && (
          <div class="change">
            <figure>
              <figcaption>Before</figcaption>
              <Code text={firing.before} notation="tree" />
            </figure>
            <figure>
              <figcaption>After</figcaption>
              <Code text={firing.after} notation="tree" />
            </figure>
          </div>
        )}
      </details>
    </li>
  );
}
