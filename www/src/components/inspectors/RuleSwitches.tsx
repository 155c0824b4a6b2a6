import type { RuleInfo } from "obda-playground";
import { useState } from "preact/hooks";
import { formatNumber } from "../../format";
import { useRules } from "../../hooks/useRules";
import { result } from "../../store/results";
import { changeSettings, settings } from "../../store/workspaces";
import { Awaited } from "../common/Awaited";
import { Prose } from "../common/Prose";
import { InspectorPanel } from "./InspectorPanel";

export function RuleSwitches() {
  const task = useRules();
  const { without } = settings.value;
  const firings = result.value?.steps.flatMap((step) => (step.phase === "query" ? step.firings : [])) ?? [];
  const off = without.includes("all") ? (task.last ?? []).map(({ name }) => name) : without;
  // The rules that matter to this query come first. The order is set once, so that no box moves under the pointer.
  const [relevant] = useState(() => new Set([...firings.map(({ rule }) => rule), ...without]));
  const inOrder = (a: RuleInfo, b: RuleInfo) => Number(relevant.has(b.name)) - Number(relevant.has(a.name));
  const toggle = (name: string) =>
    changeSettings({ without: off.includes(name) ? off.filter((other) => other !== name) : [...off, name] });
  const tools = (
    <>
      <span class="note wide-only">Switch one off: the SQL changes, and the answers do not.</span>
      <div class="trailing">
        <button class="button" onClick={() => changeSettings({ without: [] })}>
          All on
        </button>
        <button class="button" onClick={() => changeSettings({ without: ["all"] })}>
          All off
        </button>
      </div>
    </>
  );
  return (
    <InspectorPanel name="Rules" tools={tools}>
      <Awaited task={task} waiting="The rules are listed once the inputs load.">
        {(rules) => (
          <ul class="scroll rules">
            {rules.toSorted(inOrder).map(({ name, explanation }) => {
              const count = firings.filter(({ rule }) => rule === name).length;
              return (
                <li key={name}>
                  <label>
                    <input type="checkbox" checked={!off.includes(name)} onChange={() => toggle(name)} />
                    <span>
                      <code>{name}</code> {count > 0 && <span class="count">fired {formatNumber(count)}×</span>}
                      <small>
                        <Prose text={explanation} />
                      </small>
                    </span>
                  </label>
                </li>
              );
            })}
          </ul>
        )}
      </Awaited>
    </InspectorPanel>
  );
}
