import { useState } from "preact/hooks";
import { baseline, result } from "../../store/results";
import { changeSettings, settings } from "../../store/workspaces";
import { SETTING_LABELS } from "../../workspace/settings";
import { Code } from "../common/Code";
import { CopyButton } from "../common/CopyButton";
import { Diff } from "../common/Diff";
import { ResultPanel } from "../common/ResultPanel";
import { Scroll } from "../common/Scroll";
import { Select } from "../common/Select";
import { InspectorButton } from "../inspectors/InspectorButton";
import { SqlChange } from "./SqlChange";
import { TracedSql } from "./TracedSql";

export function SqlPanel() {
  const [current, before] = [result.value, baseline.value];
  const { sql, views, answers } = current ?? {};
  const [showsDiff, setShowsDiff] = useState(false);
  const tools = (
    <div class="trailing">
      <Select
        label="Dialect"
        choices={SETTING_LABELS.dialect}
        value={settings.value.dialect}
        onChange={(dialect) => changeSettings({ dialect })}
      />
      {sql !== undefined && <CopyButton text={sql} />}
    </div>
  );
  return (
    <ResultPanel name="SQL" tools={tools}>
      {!current || sql === undefined ? (
        answers && <p class="empty">This dialect cannot express the query. The message under the query says why.</p>
      ) : (
        <>
          {showsDiff && before?.sql !== undefined ? (
            <Scroll>
              <Diff before={before.sql} after={sql} notation="sql" />
            </Scroll>
          ) : (
            <TracedSql sql={sql} patterns={current.patterns}>
              {views && (
                <details class="view-definitions">
                  <summary>The views that it reads</summary>
                  <CopyButton text={views} />
                  <Code text={views} notation="sql" />
                </details>
              )}
            </TracedSql>
          )}
          {before && <SqlChange before={before} after={current} showsDiff={showsDiff} onToggle={setShowsDiff} />}
          <div class="footer">
            <InspectorButton name="PostgreSQL" class="link">
              Run on PostgreSQL
            </InspectorButton>
            <span class="note">in this tab, with its plan</span>
          </div>
        </>
      )}
    </ResultPanel>
  );
}
