import type { Box } from "../../pictures/picture";

type Swatch = NonNullable<Box["look"]> | "line" | "dashed-line" | "chosen";

export function Legend({ meanings }: { meanings: Partial<Record<Swatch, string>> }) {
  return (
    <ul class="footer legend" aria-label="Legend">
      {Object.entries(meanings).map(([swatch, meaning]) => (
        <li key={swatch}>
          <span class={`swatch ${swatch}`} />
          {meaning}
        </li>
      ))}
    </ul>
  );
}
