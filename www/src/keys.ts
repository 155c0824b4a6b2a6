const MOVES: Record<string, number> = {
  ArrowUp: -1,
  ArrowDown: 1,
  PageUp: -10,
  PageDown: 10,
  Home: -Infinity,
  End: Infinity,
};

/** The place in a list that a key leads to, if it is a key that moves. */
export function placeAfter(key: string, place: number, length: number): number | undefined {
  const by = MOVES[key];
  return by === undefined ? undefined : Math.max(0, Math.min(place + by, length - 1));
}
