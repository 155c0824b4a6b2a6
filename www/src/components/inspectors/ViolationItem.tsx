import type { Violation } from "obda-playground";
import { formatIri, type Prefixes } from "../../terms";
import { PlaceLink } from "../common/PlaceLink";
import { Prose } from "../common/Prose";

export function ViolationItem({ violation, prefixes }: { violation: Violation; prefixes: Prefixes }) {
  const { axiom, location, explanation, individuals, truncated } = violation;
  const culprits = individuals.map((tuple) => {
    const names = tuple.map((iri) => formatIri(iri, prefixes)).join(", ");
    return tuple.length > 1 ? `(${names})` : names;
  });
  // The explanation is a predicate, such as "is in both :A and :B", and the culprits are its subject.
  const arePairs = individuals.some((tuple) => tuple.length > 1);
  const lead = culprits.length > 1 && (arePairs ? "The pairs " : "Each of ");
  return (
    <li>
      <p>
        <code>{axiom}</code> {location && <PlaceLink location={location} />}
      </p>
      <p>
        {lead}
        <span class="resource token-name">{culprits.join(", ")}</span>
        {truncated && " and more"} <Prose text={explanation} />.
      </p>
    </li>
  );
}
