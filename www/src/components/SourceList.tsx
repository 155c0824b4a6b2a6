import type { Link } from "obda-playground";
import { PlaceLink } from "./PlaceLink";

export function SourceList({ links }: { links: Link[] }) {
  return (
    <ul class="rows">
      {links.map(({ label, location }, index) => (
        <li key={index} class="source">
          <PlaceLink location={location} />
          <code>{label}</code>
        </li>
      ))}
    </ul>
  );
}
