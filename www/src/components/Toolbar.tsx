import { changeSettings, chooseOrigin, isEdited, origin, origins, resetEdits, settings } from "../store";
import { SETTING_LABELS } from "../workspace/workspace";
import { Switch } from "./Switch";

const REASONING_HINTS = {
  none: "Only the mapped triples and the facts",
  ql: "What the ontology implies about named individuals",
  certain: "A variable that is not selected may also match an individual that has no name",
};

const STRATEGY_HINTS = {
  unfold: "Replace each pattern by its mappings, and optimise the result",
  views: "Query SQL views that have the mapping and the ontology compiled in",
};

export function Toolbar() {
  return (
    <div class="toolbar">
      <div class="sample">
        <label class="field-label" for="sample">
          Sample
        </label>
        <select id="sample" value={origin.value.id} onChange={(event) => chooseOrigin(event.currentTarget.value)}>
          {origins.value.map((choice) => (
            <option key={choice.id} value={choice.id}>
              {isEdited(choice) ? `${choice.title} (edited)` : choice.title}
            </option>
          ))}
        </select>
        <button class="button" aria-disabled={!isEdited(origin.value)} onClick={resetEdits}>
          Reset
        </button>
      </div>
      <p class="description">{origin.value.description}</p>
      <Switch
        label="Reasoning"
        choices={SETTING_LABELS.reasoning}
        hints={REASONING_HINTS}
        value={settings.value.reasoning}
        onChange={(reasoning) => changeSettings({ reasoning })}
      />
      <Switch
        label="Strategy"
        choices={SETTING_LABELS.strategy}
        hints={STRATEGY_HINTS}
        value={settings.value.strategy}
        onChange={(strategy) => changeSettings({ strategy })}
      />
    </div>
  );
}
