import { editInput, inputs } from "../../store/workspaces";
import { SOURCE_DIALECT_LABELS } from "../../workspace/settings";
import { Select } from "../common/Select";

const CHOICES = { shown: "What the dump shows", ...SOURCE_DIALECT_LABELS };

/** The kind of server that gives the SQL in the mapping its meaning. */
export function SourceDialectChoice() {
  return (
    <p class="offer">
      Source dialect
      <Select<keyof typeof CHOICES>
        label="Source dialect"
        class="quiet"
        choices={CHOICES}
        value={inputs.value.mapping.sourceDialect ?? "shown"}
        onChange={(choice) => editInput("mapping", { sourceDialect: choice === "shown" ? undefined : choice })}
      />
    </p>
  );
}
