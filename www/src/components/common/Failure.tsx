import { Cancellation, Refusal } from "../../workers/protocol";

export function Failure({ error, onRetry }: { error: Error; onRetry: () => void }) {
  const isRefusal = error instanceof Refusal;
  return (
    <div class={`diagnostic ${error instanceof Cancellation ? "" : "error"}`} role="alert">
      <pre>{isRefusal || error instanceof Cancellation ? error.message : `The work stopped: ${error.message}`}</pre>
      {!isRefusal && (
        <button class="link" onClick={onRetry}>
          Try again
        </button>
      )}
    </div>
  );
}
