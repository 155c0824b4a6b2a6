import type { Firing } from "obda-playground";
import { useState } from "preact/hooks";
import { formatCount } from "../../format";
import { useRules } from "../../hooks/useRules";
import { changeSettings, settings } from "../../store/workspaces";
import { Diff } from "../common/Diff";
import { IconButton } from "../common/IconButton";
import { Prose } from "../common/Prose";
import { Scroll } from "../common/Scroll";

export function FiringStepper({ firings, omitted }: { firings: Firing[]; omitted: number }) {
  // The position belongs to one list, so new firings open at their first.
  const [position, setPosition] = useState({ firings, index: 0 });
  const index = position.firings === firings ? position.index : 0;
  const go = (index: number) => setPosition({ firings, index });
  const rules = useRules();
  const firing = firings[index];
  if (!firing) return null;
  const { rule, reason, before, after } = firing;
  const { without } = settings.value;
  const isLast = index === firings.length - 1;
  return (
    <>
      <div class="subhead" aria-busy={rules.busy}>
        <IconButton icon="previous" label="Previous firing" disabled={index === 0} onClick={() => go(index - 1)} />
        <IconButton icon="next" label="Next firing" disabled={isLast} onClick={() => go(index + 1)} />
        <select
          class="firing-picker"
          aria-label="Firing"
          value={index}
          onChange={(event) => go(Number(event.currentTarget.value))}
        >
          {firings.map(({ rule }, index) => (
            <option key={index} value={index}>{`${index + 1} of ${firings.length}: ${rule}`}</option>
          ))}
        </select>
        {rules.last?.some(({ name }) => name === rule) && !without.includes(rule) && (
          <button class="link trailing" onClick={() => changeSettings({ without: [...without, rule] })}>
            Switch this rule off
          </button>
        )}
      </div>
      <p class="reason" aria-live="polite">
        <Prose text={reason} />
      </p>
      <Scroll key={index}>
        <Diff before={before} after={after} notation="tree" />
        {isLast && omitted > 0 && <p class="note cut">The trace leaves out {formatCount(omitted, "more firing")}.</p>}
      </Scroll>
    </>
  );
}
