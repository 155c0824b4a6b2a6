import type { Diagnostic } from "obda-playground";
import { PlaceLink } from "./PlaceLink";

export function DiagnosticItem({ diagnostic: { severity, rendered, location } }: { diagnostic: Diagnostic }) {
  const pieces = rendered.split(/((?:^ *│.*\n?)+)/m);
  return (
    <div class={`diagnostic ${severity}`}>
      <pre>
        {pieces.map((piece, index) =>
          index % 2 ? (
            <span key={index} class="excerpt">
              {piece}
            </span>
          ) : (
            piece
          ),
        )}
      </pre>
      {location && <PlaceLink location={location} label={`Go to line ${location.line}`} />}
    </div>
  );
}
