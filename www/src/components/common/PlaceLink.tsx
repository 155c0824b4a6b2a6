import type { Location } from "obda-playground";
import { jumpTo } from "../../store/view";

export function PlaceLink({ location, label }: { location: Location; label?: string }) {
  return (
    <button class="link" onClick={() => jumpTo(location)}>
      {label ?? `${location.file}:${location.line}`}
    </button>
  );
}
