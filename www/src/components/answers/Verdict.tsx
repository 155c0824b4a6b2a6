export function Verdict({ value }: { value: boolean }) {
  return (
    <p class="empty">
      <strong class="verdict">{String(value)}</strong>
      {value ? "The pattern has a match." : "The pattern has no match."}
    </p>
  );
}
