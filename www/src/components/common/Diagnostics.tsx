import type { Diagnostic } from "obda-playground";
import { formatCount } from "../../format";
import { DiagnosticItem } from "./DiagnosticItem";

/** Errors always show. Several warnings fold away, since they may well stay for good. */
export function Diagnostics({ diagnostics }: { diagnostics: Diagnostic[] }) {
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  const warnings = diagnostics.filter(({ severity }) => severity !== "error");
  const items = (list: Diagnostic[]) => list.map((item, index) => <DiagnosticItem key={index} diagnostic={item} />);
  // The container stays when it is empty: screen readers announce only changes to a region that they already know.
  return (
    <div class="diagnostics" aria-live="polite" tabIndex={diagnostics.length > 0 ? 0 : undefined}>
      {items(errors)}
      {warnings.length > 1 ? (
        <details>
          <summary>{formatCount(warnings.length, "warning")}</summary>
          {items(warnings)}
        </details>
      ) : (
        items(warnings)
      )}
    </div>
  );
}
