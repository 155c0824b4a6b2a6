// A measure is one line of the summary. Its `value` is held against a target that is `atLeast` or `atMost`.
// A ratio also has `cost` and `allowedCost`: ours over the peer's, whichever way its target is worded.

/** How many times better we are. */
export function timesBetter(atLeast, { ours, theirs, higherIsBetter = false, ...labels }) {
  const value = higherIsBetter ? ours / theirs : theirs / ours;
  return { ...labels, ours, theirs, value, suffix: "×", atLeast, cost: 1 / value, allowedCost: 1 / atLeast };
}

/** What we take, as a share of what the peer takes. */
export function share(atMost, { ours, theirs, ...labels }) {
  return { ...labels, ours, theirs, value: ours / theirs, atMost, cost: ours / theirs, allowedCost: atMost };
}

/** A figure of ours that has a limit of its own. */
export function limited(atMost, { ours, ...labels }) {
  return { ...labels, ours, value: ours, suffix: labels.unit && ` ${labels.unit}`, atMost };
}

export const isMet = ({ value, atLeast = -Infinity, atMost = Infinity }) => value >= atLeast && value <= atMost;
