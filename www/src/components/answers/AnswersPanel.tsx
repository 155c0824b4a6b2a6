import { useState } from "preact/hooks";
import { isEmpty } from "../../answers/table";
import { formatSize } from "../../format";
import { baseline, result } from "../../store/results";
import { ResultPanel } from "../common/ResultPanel";
import { Switch } from "../common/Switch";
import { TriplesPicture } from "../pictures/TriplesPicture";
import { AnswersChange } from "./AnswersChange";
import { DownloadMenu } from "./DownloadMenu";
import { ExplainedTable } from "./ExplainedTable";
import { Verdict } from "./Verdict";
import { WhyEmpty } from "./WhyEmpty";

const FORMS = { table: "Table", graph: "Graph" };

export function AnswersPanel() {
  const current = result.value;
  const answers = current?.answers;
  const before = baseline.value?.answers;
  const [form, setForm] = useState<keyof typeof FORMS>("table");
  const tools = (
    <>
      <span class="note" role="status">
        {answers && answers.kind !== "boolean" && formatSize(answers)}
      </span>
      {current && answers && (
        <div class="trailing">
          <DownloadMenu job={current.job} answers={answers} />
        </div>
      )}
    </>
  );
  return (
    <ResultPanel name="Answers" tools={tools}>
      {!current || !answers ? (
        current?.sql !== undefined && (
          <p class="empty">The embedded store cannot run the query. The message under the query says why.</p>
        )
      ) : (
        <>
          {answers.kind === "graph" && answers.rowCount > 0 && (
            <div class="subhead">
              <Switch label="Show as" choices={FORMS} value={form} onChange={setForm} />
            </div>
          )}
          {answers.kind === "boolean" && <Verdict value={answers.value} />}
          {isEmpty(answers) && current.inferredSchema ? (
            <p class="empty">There is no database, so no table has rows. The SQL is ready for yours.</p>
          ) : isEmpty(answers) ? (
            <WhyEmpty job={current.job} isAsk={answers.kind === "boolean"} />
          ) : answers.kind === "graph" && form === "graph" ? (
            <TriplesPicture table={answers} prefixes={current.prefixes} />
          ) : (
            answers.kind !== "boolean" && <ExplainedTable result={current} table={answers} />
          )}
          {before && <AnswersChange before={before} after={answers} />}
        </>
      )}
    </ResultPanel>
  );
}
