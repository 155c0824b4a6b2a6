import { useId, useRef } from "preact/hooks";
import { Icon } from "./Icon";

const MARGIN = 8;

interface MenuItem {
  label: string;
  detail: string;
  perform: () => void;
}

/** A button that opens a list of actions. The browser's popover closes it on Escape and on a click outside. */
export function Menu({ label, items }: { label: string; items: (MenuItem | false)[] }) {
  const id = useId();
  const button = useRef<HTMLButtonElement>(null);
  const list = useRef<HTMLDivElement>(null);

  const open = (event: MouseEvent) => {
    event.preventDefault();
    if (!button.current || !list.current?.togglePopover()) return;
    const [anchor, { width, height }] = [button.current.getBoundingClientRect(), list.current.getBoundingClientRect()];
    const { clientWidth, clientHeight } = document.documentElement;
    const top = anchor.bottom + height < clientHeight ? anchor.bottom + 4 : Math.max(0, anchor.top - height - 4);
    list.current.style.left = `${scrollX + Math.max(MARGIN, Math.min(anchor.left, clientWidth - width - MARGIN))}px`;
    list.current.style.top = `${scrollY + top}px`;
  };
  const choose = ({ perform }: MenuItem) => {
    list.current?.hidePopover();
    perform();
  };
  return (
    <>
      <button class="button" ref={button} popovertarget={id} onClick={open}>
        {label}
        <Icon name="down" />
      </button>
      <div class="menu" id={id} ref={list} popover="auto" role="group" aria-label={label}>
        {items.map(
          (item, index) =>
            item && (
              <div key={item.label}>
                <button aria-describedby={`${id}-${index}`} onClick={() => choose(item)}>
                  {item.label}
                </button>
                <small id={`${id}-${index}`}>{item.detail}</small>
              </div>
            ),
        )}
      </div>
    </>
  );
}
