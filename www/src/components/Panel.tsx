import type { ComponentChildren } from "preact";

export interface PanelProps {
  /** The heading, and the accessible name of the region. */
  name: string;
  /** What stands beside the heading. */
  tools?: ComponentChildren;
  stale?: boolean;
  busy?: boolean;
  children: ComponentChildren;
}

export function Panel({ name, tools, stale, busy, children }: PanelProps) {
  return (
    <section class={`panel panel-${name.toLowerCase()}`} aria-label={name} aria-busy={busy} data-stale={stale}>
      <div class="panel-head">
        <h2>{name}</h2>
        {stale && (
          <span class="badge" title="The input has an error. This is the last good result.">
            Stale
          </span>
        )}
        {tools}
      </div>
      {children}
    </section>
  );
}
