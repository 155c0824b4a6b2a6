import type { Link } from "obda-playground";
import { PlaceLink } from "./PlaceLink";

/** Axioms, mappings, tables or patterns, each with the way to its place in an editor. */
export function SourceList({ links }: { links: Link[] }) {
  return (
    <ul class="sources">
      {links.map(({ label, location }, index) => (
        <li key={index}>
          <code>{label}</code> <PlaceLink location={location} />
        </li>
      ))}
    </ul>
  );
}
