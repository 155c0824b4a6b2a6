import { distinctLinks, litPatterns } from "../../store/tracing";
import { PlaceLink } from "../common/PlaceLink";

/** The mappings and the axioms behind the patterns that are lit. */
export function PatternSources() {
  const patterns = litPatterns.value;
  const groups = [
    { name: "Mappings", links: distinctLinks(patterns.flatMap(({ mappings }) => mappings)) },
    { name: "Axioms", links: distinctLinks(patterns.flatMap(({ axioms }) => axioms)) },
  ].filter(({ links }) => links.length > 0);
  return (
    <div class="footer pattern-sources" role="group" aria-label="Sources of the pattern">
      {groups.map(({ name, links }) => [
        <span key={name} class="note">
          {name}
        </span>,
        links.map(({ label, location }, index) => (
          <PlaceLink key={`${name}${index}`} location={location} label={label} />
        )),
      ])}
      {groups.length === 0 && (
        <span class="note">
          {patterns.length > 0
            ? "No mapping or axiom serves this pattern."
            : "Click a pattern to see what comes from it."}
        </span>
      )}
    </div>
  );
}
