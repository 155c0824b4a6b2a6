import { useLayoutEffect, useRef } from "preact/hooks";
import { endTour, goToStop, tourStop } from "../../store/tour";
import { isEdited, origin } from "../../store/workspaces";
import { STOPS } from "../../tour";
import { IconButton } from "../common/IconButton";
import { Prose } from "../common/Prose";

function leave() {
  endTour();
  document.getElementById("tour-button")?.focus();
}

export function Tour() {
  const index = tourStop.value ?? -1;
  const stop = STOPS[index];
  const next = useRef<HTMLButtonElement>(null);
  const isOpen = stop !== undefined;
  useLayoutEffect(() => next.current?.focus(), [isOpen]);
  if (!stop) return null;
  const isLast = index === STOPS.length - 1;
  return (
    <section class="tour" aria-label="Tour" onKeyDown={({ key }) => key === "Escape" && leave()}>
      <div aria-live="polite">
        <h2>
          {stop.title} <cite>{stop.paper}</cite>
        </h2>
        <p>
          <Prose text={stop.text} />
          {origin.value.id === stop.sample && isEdited(origin.value) && (
            <em> You have edited this sample, so what you see may differ.</em>
          )}
        </p>
      </div>
      <div class="trailing">
        <span class="note">
          {index + 1} of {STOPS.length}
        </span>
        <button class="button" aria-disabled={index === 0} onClick={() => goToStop(index - 1)}>
          Back
        </button>
        <button class="button primary" ref={next} onClick={() => (isLast ? leave() : goToStop(index + 1))}>
          {isLast ? "Finish" : "Continue"}
        </button>
        <IconButton icon="close" label="End the tour" onClick={leave} />
      </div>
    </section>
  );
}
