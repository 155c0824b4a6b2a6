import type { Diagnostic, Severity } from "obda-playground";
import { formatCount } from "../../format";
import { DiagnosticItem } from "./DiagnosticItem";

const SEVERITIES: Severity[] = ["error", "warning", "note"];

/** Errors always show. Several warnings or notes fold away, since they may well stay for good. */
export function Diagnostics({ diagnostics }: { diagnostics: Diagnostic[] }) {
  const groups = SEVERITIES.map((severity) => {
    const items = diagnostics
      .filter((diagnostic) => diagnostic.severity === severity)
      .map((diagnostic, index) => <DiagnosticItem key={index} diagnostic={diagnostic} />);
    if (severity === "error" || items.length < 2) return items;
    return (
      <details key={severity} class={severity}>
        <summary>{formatCount(items.length, severity)}</summary>
        {items}
      </details>
    );
  });
  // The container stays when it is empty: screen readers announce only changes to a region that they already know.
  return (
    <div class="diagnostics" aria-live="polite" tabIndex={diagnostics.length > 0 ? 0 : undefined}>
      {groups}
    </div>
  );
}
