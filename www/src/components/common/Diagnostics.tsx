import type { Diagnostic } from "obda-playground";
import { PlaceLink } from "./PlaceLink";

export function Diagnostics({ diagnostics }: { diagnostics: Diagnostic[] }) {
  // The container stays when it is empty: screen readers announce only changes to a region that they already know.
  return (
    <div class="diagnostics" aria-live="polite" tabIndex={diagnostics.length > 0 ? 0 : undefined}>
      {diagnostics.map(({ severity, rendered, location }, index) => (
        <div key={index} class={`diagnostic ${severity}`}>
          <pre>{rendered}</pre>
          {location && <PlaceLink location={location} label={`Go to line ${location.line}`} />}
        </div>
      ))}
    </div>
  );
}
