import { changeSettings, settings } from "../../store/workspaces";
import { SETTING_LABELS } from "../../workspace/settings";
import { Switch } from "../common/Switch";
import { InspectorButton } from "../inspectors/InspectorButton";
import { WorkspacePicker } from "./WorkspacePicker";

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
  const { reasoning, strategy, without } = settings.value;
  return (
    <div class="toolbar">
      <WorkspacePicker />
      <div class="settings">
        <Switch
          label="Reasoning"
          choices={SETTING_LABELS.reasoning}
          hints={REASONING_HINTS}
          value={reasoning}
          onChange={(reasoning) => changeSettings({ reasoning })}
        />
        <Switch
          label="Strategy"
          choices={SETTING_LABELS.strategy}
          hints={STRATEGY_HINTS}
          value={strategy}
          onChange={(strategy) => changeSettings({ strategy })}
        />
        <InspectorButton name="Rules">
          Rules{" "}
          {without.length > 0 && <span class="badge">{without.includes("all") ? "all" : without.length} off</span>}
        </InspectorButton>
        <InspectorButton name="Consistency">Check consistency</InspectorButton>
      </div>
    </div>
  );
}
