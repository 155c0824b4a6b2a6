// Orders pieces of code so that gzip, which sees only the last 32 kB, finds most of each in those before it.

/** Pieces are compared by their runs of this many bytes. */
const RUN = 6;
const WINDOW = 20_000;
/** A run that is in more pieces is always in sight, and tells nothing. */
const COMMON = 100;
/** Counts as unmatched in each piece, so that a tiny one does not win by a single run. */
const HANDICAP = 64;

function runsOf(piece: Uint8Array): Set<number> {
  const runs = new Set<number>();
  for (let start = 0; start + RUN <= piece.length; start++) {
    let hash = 0;
    for (let at = start; at < start + RUN; at++) hash = Math.imul(hash ^ (piece[at] ?? 0), 0x9e3779b1) >>> 1;
    runs.add(hash >>> 1);
  }
  return runs;
}

interface Run {
  owners: Piece[];
  /** How many pieces in the window have it. */
  inSight: number;
}

interface Piece {
  position: number;
  length: number;
  runs: Run[];
  /** The share of it that one run makes up, and the share that is in the window. */
  weight: number;
  score: number;
}

/** The positions of the pieces. Each next one has the largest share of its runs in the window. */
export function orderBySimilarity(codes: Uint8Array[]): number[] {
  const allRuns = new Map<number, Run>();
  const waiting = codes.map((code, position) => {
    const hashes = runsOf(code);
    const piece: Piece = { position, length: code.length, runs: [], weight: 1 / (hashes.size + HANDICAP), score: 0 };
    for (const hash of hashes) {
      const run = allRuns.get(hash) ?? { owners: [], inSight: 0 };
      allRuns.set(hash, run);
      run.owners.push(piece);
      piece.runs.push(run);
    }
    return piece;
  });
  const window: Piece[] = [];
  let size = 0;
  const move = (piece: Piece | undefined, step: 1 | -1) => {
    size += step * (piece?.length ?? 0);
    for (const run of piece?.runs ?? []) {
      const wasInSight = run.inSight > 0;
      run.inSight += step;
      if (wasInSight === run.inSight > 0 || run.owners.length > COMMON) continue;
      for (const owner of run.owners) owner.score += step * owner.weight;
    }
  };
  return codes.map(() => {
    const next = waiting.reduce((best, piece) => (piece.score > best.score ? piece : best));
    waiting.splice(waiting.indexOf(next), 1);
    window.push(next);
    move(next, 1);
    while (size > WINDOW && window.length > 1) move(window.shift(), -1);
    return next.position;
  });
}
