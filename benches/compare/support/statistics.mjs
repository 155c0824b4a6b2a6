export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

export const highest = (items, key) => items.reduce((best, item) => (key(item) > key(best) ? item : best));

export function milliseconds(work) {
  const start = performance.now();
  work();
  return performance.now() - start;
}

/**
 * The median time of each side. A side is a function that does its work once and gives the time.
 * The sides take turns, so that a busy moment of the machine falls on all of them.
 */
export function race(sides, { warmUp, runs }) {
  const rounds = Array.from({ length: warmUp + runs }, () => sides.map((side) => side())).slice(warmUp);
  return sides.map((_, at) => median(rounds.map((round) => round[at])));
}
