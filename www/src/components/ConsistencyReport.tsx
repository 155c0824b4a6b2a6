import { formatCount, formatIri } from "../format";
import { busy, outcome, result, showConsistency } from "../store";
import { Diagnostics } from "./Diagnostics";
import { Panel } from "./Panel";
import { ViolationItem } from "./ViolationItem";

/** While this is open, the check runs again after each change to the inputs. */
export function ConsistencyReport() {
  const validation = outcome.value?.validation;
  const prefixes = result.value?.prefixes ?? {};

  const tools = (
    <>
      <p role="status">
        {!validation ? (
          <span class="note">{busy.value ? "Checking…" : "Not checked: mend the error first."}</span>
        ) : validation.consistent ? (
          <span class="consistent">Consistent: the data violates no axiom.</span>
        ) : (
          <span class="inconsistent">
            Inconsistent: the data violates {formatCount(validation.violations.length, "axiom")}.
          </span>
        )}
      </p>
      <button class="button trailing" onClick={() => showConsistency(false)}>
        Close
      </button>
    </>
  );
  const { violations = [], unsatisfiable = [], outsideProfile = [] } = validation ?? {};
  return (
    <Panel name="Consistency" tools={tools} busy={busy.value}>
      {violations.length + unsatisfiable.length + outsideProfile.length > 0 && (
        <ul class="rows findings scroll" tabIndex={0}>
          {violations.map((violation, index) => (
            <ViolationItem key={index} violation={violation} prefixes={prefixes} />
          ))}
          {unsatisfiable.length > 0 && (
            <li>
              <h3>Unsatisfiable classes, which can have no member</h3>
              <p class="resource token-name">{unsatisfiable.map((iri) => formatIri(iri, prefixes)).join(", ")}</p>
            </li>
          )}
          {outsideProfile.length > 0 && (
            <li>
              <h3>Axioms outside OWL 2 QL, which the check cannot use in full</h3>
              <Diagnostics diagnostics={outsideProfile} />
            </li>
          )}
        </ul>
      )}
    </Panel>
  );
}
