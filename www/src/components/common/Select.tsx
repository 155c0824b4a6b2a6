interface Props<Value extends string> {
  label: string;
  class?: string;
  choices: Record<Value, string>;
  value: Value;
  onChange: (value: Value) => void;
}

/** For choices that a `Switch` has no room for. */
export function Select<Value extends string>({ label, class: className, choices, value, onChange }: Props<Value>) {
  return (
    <select
      class={className}
      aria-label={label}
      value={value}
      onChange={(event) => onChange(event.currentTarget.value as Value)}
    >
      {(Object.keys(choices) as Value[]).map((choice) => (
        <option key={choice} value={choice}>
          {choices[choice]}
        </option>
      ))}
    </select>
  );
}
