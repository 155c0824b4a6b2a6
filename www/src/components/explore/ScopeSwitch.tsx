import { formatNumber } from "../../format";
import { Switch } from "../common/Switch";

export type Scope = "near" | "all";

/** For a picture that is too large to read whole. */
export function ScopeSwitch({
  total,
  scope,
  onChange,
}: {
  total: number;
  scope: Scope;
  onChange: (scope: Scope) => void;
}) {
  return (
    <div class="subhead">
      <Switch
        label="Draw"
        choices={{ near: "Neighbours", all: `All ${formatNumber(total)}` }}
        value={scope}
        onChange={onChange}
      />
    </div>
  );
}
