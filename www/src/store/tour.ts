import { batch, signal } from "@preact/signals";
import { STOPS } from "../tour";
import { withActiveQuery } from "../workspace/workspace";
import { showInput, showStep, showStepTab, showView, inspect } from "./view";
import { changeSettings, chooseOrigin, chooseQuery, origin, workspace } from "./workspaces";

/** The index of the stop, while the tour runs. */
export const tourStop = signal<number | undefined>(undefined);

/** Sets the page up for a stop. It changes the view and the settings, and never any text. */
export function goToStop(index: number) {
  const stop = STOPS[index];
  if (!stop) return;
  batch(() => {
    tourStop.value = index;
    chooseOrigin(stop.sample);
    const query = Math.max(
      0,
      workspace.value.queries.findIndex(({ name }) => name.startsWith(stop.query)),
    );
    chooseQuery(query);
    changeSettings(withActiveQuery(origin.value.workspace, query).settings);
    inspect(undefined);
    showView("Pipeline");
    showInput(stop.input);
    showStep(stop.step);
    showStepTab(stop.tab);
  });
}

export function endTour() {
  tourStop.value = undefined;
}
