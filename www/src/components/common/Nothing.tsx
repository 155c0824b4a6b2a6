import { busy, outcome } from "../../store/results";

/** Says why the engine has given nothing to show. */
export function Nothing() {
  const ended = outcome.value;
  if (!ended) return <p class="empty">Starting the engine…</p>;
  if (busy.value) return <p class="empty">Working…</p>;
  return <p class="empty">{ended.cancelled ? "Cancelled." : "Nothing to show until the error is mended."}</p>;
}
