import { useMemo } from "preact/hooks";
import { engine } from "../../engine/client";
import { formatCount } from "../../format";
import { useTask } from "../../hooks/useTask";
import { inputsStale, loadedInputs, result } from "../../store/results";
import { formatIri } from "../../terms";
import { Awaited } from "../common/Awaited";
import { Diagnostics } from "../common/Diagnostics";
import { InspectorPanel } from "./InspectorPanel";
import { ViolationItem } from "./ViolationItem";

/** While this is open, the check runs again after each change to the inputs. */
export function ConsistencyReport() {
  const inputs = loadedInputs.value;
  const task = useTask(
    useMemo(() => inputs && ((signal: AbortSignal) => engine.run(inputs, "validate", [], signal)), [inputs]),
  );
  const prefixes = result.value?.prefixes ?? {};
  return (
    <InspectorPanel name="Consistency" stale={inputsStale.value}>
      <Awaited
        task={inputs ? task : { ...task, last: undefined }}
        waiting={inputs ? "Checking…" : "Not checked: mend the error first."}
      >
        {({ consistent, violations, unsatisfiable, outsideProfile, unchecked }) => (
          <div class="scroll finding" tabIndex={0}>
            <p class={`lead ${consistent ? "good" : "bad"}`} role="status">
              {consistent
                ? `Consistent: the data violates no axiom${unchecked.length > 0 ? " that could be checked" : ""}.`
                : `Inconsistent: the data violates ${formatCount(violations.length, "axiom")}.`}
            </p>
            <ul class="cards">
              {violations.map((violation, index) => (
                <ViolationItem key={index} violation={violation} prefixes={prefixes} />
              ))}
            </ul>
            {unsatisfiable.length > 0 && (
              <>
                <h3>Unsatisfiable classes, which can have no member</h3>
                <p class="resource token-name">{unsatisfiable.map((iri) => formatIri(iri, prefixes)).join(", ")}</p>
              </>
            )}
            {unchecked.length > 0 && (
              <>
                <h3>Axioms that could not be checked</h3>
                <Diagnostics diagnostics={unchecked} />
              </>
            )}
            {outsideProfile.length > 0 && (
              <>
                <h3>Axioms outside OWL 2 QL, which the check cannot use in full</h3>
                <Diagnostics diagnostics={outsideProfile} />
              </>
            )}
          </div>
        )}
      </Awaited>
    </InspectorPanel>
  );
}
