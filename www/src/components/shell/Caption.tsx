import { saveState } from "../../store/autosave";
import { isEdited, origin } from "../../store/workspaces";
import { isSample } from "../../workspace/samples";

const SAVE_STATES = { saved: "Saved in this browser", saving: "Saving…", failed: "Not saved" };

/** What the workspace is, and whether it is kept. */
export function Caption() {
  const state = saveState.value;
  const hasWork = !isSample(origin.value.id) || isEdited(origin.value);
  return (
    <div class="caption">
      <p>{origin.value.description}</p>
      <span class={`save-state ${state}`} data-state={state}>
        {hasWork && SAVE_STATES[state]}
      </span>
      <a href="licences.txt">Licences</a>
    </div>
  );
}
