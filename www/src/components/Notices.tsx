import { dismissNotice, notice, outcome } from "../store";

export function Notices() {
  const shown = notice.value;
  const crash = outcome.value?.crash;
  return (
    <div class="notices" aria-live="polite">
      {crash && (
        <div class="notice error" role="alert">
          <p>
            The engine stopped: <code>{crash}</code> Your text is kept, and the next change starts it again.
          </p>
        </div>
      )}
      {shown && (
        <div class={`notice ${shown.tone}`} role={shown.tone === "error" ? "alert" : undefined}>
          <p>{shown.text}</p>
          {shown.link && (
            <input aria-label="Link" readOnly value={shown.link} onFocus={(event) => event.currentTarget.select()} />
          )}
          <div class="trailing">
            {shown.undo && (
              <button class="button" onClick={shown.undo}>
                Undo
              </button>
            )}
            <button class="button" onClick={dismissNotice}>
              Dismiss
            </button>
          </div>
        </div>
      )}
    </div>
  );
}
