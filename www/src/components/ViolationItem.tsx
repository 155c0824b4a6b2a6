import type { Violation } from "obda-playground";
import { formatIri, type Prefixes } from "../format";
import { PlaceLink } from "./PlaceLink";
import { Prose } from "./Prose";

export function ViolationItem({ violation, prefixes }: { violation: Violation; prefixes: Prefixes }) {
  const { axiom, location, explanation, individuals, truncated } = violation;
  const culprits = individuals.map((tuple) => {
    const names = tuple.map((iri) => formatIri(iri, prefixes)).join(", ");
    return tuple.length > 1 ? `(${names})` : names;
  });
  return (
    <li>
      <h3>
        <code>{axiom}</code> {location && <PlaceLink location={location} />}
      </h3>
      <p>
        <Prose text={explanation} />
      </p>
      {culprits.length > 0 && (
        <p>
          Violated by <span class="resource token-name">{culprits.join(", ")}</span>
          {truncated && " and more"}.
        </p>
      )}
    </li>
  );
}
