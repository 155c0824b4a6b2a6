import { changeSettings, result, settings } from "../store";
import { SETTING_LABELS } from "../workspace/workspace";
import { Code } from "./Code";
import { CopyButton } from "./CopyButton";
import { ResultPanel } from "./ResultPanel";
import { Switch } from "./Switch";

export function SqlPanel() {
  const { sql, views, answers } = result.value ?? {};
  const tools = (
    <div class="trailing">
      <Switch
        label="Dialect"
        hideLabel
        choices={SETTING_LABELS.dialect}
        value={settings.value.dialect}
        onChange={(dialect) => changeSettings({ dialect })}
      />
      {sql !== undefined && <CopyButton text={sql} />}
    </div>
  );
  return (
    <ResultPanel name="SQL" tools={tools}>
      {sql === undefined ? (
        answers && <p class="empty">This dialect cannot express the query. The message under the query says why.</p>
      ) : (
        <div class="scroll" tabIndex={0}>
          <Code text={sql} notation="sql" />
          {views && (
            <details class="views">
              <summary>The views that it reads</summary>
              <CopyButton text={views} />
              <Code text={views} notation="sql" />
            </details>
          )}
        </div>
      )}
    </ResultPanel>
  );
}
