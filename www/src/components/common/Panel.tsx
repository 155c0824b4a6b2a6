import type { ComponentChildren } from "preact";
import { enlarge, enlarged } from "../../store/view";
import { IconButton } from "./IconButton";

export interface PanelProps {
  /** The heading, and the accessible name of the region. */
  name: string;
  /** Its place in the grid, where that is not its name. */
  area?: string;
  /** What stands beside the heading. */
  tools?: ComponentChildren;
  stale?: boolean;
  busy?: boolean;
  onClose?: () => void;
  children: ComponentChildren;
}

export function Panel({ name, area = name.toLowerCase(), tools, stale, busy, onClose, children }: PanelProps) {
  const isEnlarged = enlarged.value === name;
  return (
    <section
      class={`panel panel-${area}`}
      aria-label={name}
      aria-busy={busy}
      data-stale={stale}
      data-enlarged={isEnlarged}
    >
      <div class="panel-head">
        <h2>{name}</h2>
        {stale && (
          <span class="badge" title="This is the last good result. It is not of the text as it stands.">
            Stale
          </span>
        )}
        <div class="panel-tools">{tools}</div>
        <IconButton
          icon={isEnlarged ? "shrink" : "enlarge"}
          label={`${isEnlarged ? "Shrink" : "Enlarge"} panel`}
          onClick={() => enlarge(isEnlarged ? undefined : name)}
        />
        {onClose && <IconButton icon="close" label="Close" onClick={onClose} />}
      </div>
      {children}
    </section>
  );
}
