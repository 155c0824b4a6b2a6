import type { Notice } from "../../store/notices";

export function NoticeBox({ tone, text, link, action, onDismiss }: Notice & { onDismiss?: () => void }) {
  return (
    <div class={`notice ${tone}`} role={tone === "error" ? "alert" : undefined}>
      <p>{text}</p>
      {link && <input aria-label="Link" readOnly value={link} onFocus={(event) => event.currentTarget.select()} />}
      <div class="trailing">
        {action && (
          <button class="button" onClick={action.perform}>
            {action.label}
          </button>
        )}
        {onDismiss && (
          <button class="button" onClick={onDismiss}>
            Dismiss
          </button>
        )}
      </div>
    </div>
  );
}
