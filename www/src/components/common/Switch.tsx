import { useId } from "preact/hooks";

interface Props<Value extends string> {
  label: string;
  /** For a switch whose choices speak for themselves. Screen readers still get the label. */
  hideLabel?: boolean;
  choices: Record<Value, string>;
  hints?: Record<Value, string>;
  value: Value;
  onChange: (value: Value) => void;
}

export function Switch<Value extends string>({ label, hideLabel, choices, hints, value, onChange }: Props<Value>) {
  const name = useId();
  return (
    <div class="switch" role="radiogroup" aria-label={label}>
      {!hideLabel && <span class="field-label">{label}</span>}
      <div class="choices">
        {(Object.keys(choices) as Value[]).map((choice) => (
          <label key={choice} title={hints?.[choice]}>
            <input type="radio" name={name} checked={choice === value} onChange={() => onChange(choice)} />
            <span>{choices[choice]}</span>
          </label>
        ))}
      </div>
    </div>
  );
}
