import type { TreeWitness } from "obda-playground";
import { showWitness } from "../../store/view";
import { Prose } from "../common/Prose";
import { Switch } from "../common/Switch";

export function WitnessPicker({ witnesses, chosen }: { witnesses: TreeWitness[]; chosen: TreeWitness }) {
  return (
    <div class="witness">
      <Switch
        label="Tree witness"
        choices={Object.fromEntries(witnesses.map((_, index) => [index, String(index + 1)]))}
        value={String(witnesses.indexOf(chosen))}
        onChange={(index) => showWitness(Number(index))}
      />
      <p aria-live="polite">
        <Prose text={chosen.reason} />
      </p>
    </div>
  );
}
