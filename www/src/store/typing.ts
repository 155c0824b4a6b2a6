const TYPING_PAUSE_MS = 150;

let lastKeystroke = -Infinity;

export function noteKeystroke() {
  lastKeystroke = performance.now();
}

/** Runs an action once typing has paused. A click does not wait. Gives the function that calls it off. */
export function afterTyping(action: (signal: AbortSignal) => void): () => void {
  const controller = new AbortController();
  const timer = setTimeout(
    () => action(controller.signal),
    Math.max(0, lastKeystroke + TYPING_PAUSE_MS - performance.now()),
  );
  return () => {
    clearTimeout(timer);
    controller.abort();
  };
}
