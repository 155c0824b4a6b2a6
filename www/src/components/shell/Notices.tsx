import { engine } from "../../engine/client";
import { postgres } from "../../postgres/client";
import { dismissNotice, notice } from "../../store/notices";
import { outdated, reloadNewVersion } from "../../store/offline";
import { busy, outcome, runAgain } from "../../store/results";
import { NoticeBox } from "./NoticeBox";
import { Progress } from "./Progress";

const ENGINE_WORK = {
  start: "Fetching the engine",
  load: "Loading the inputs",
  explain: "Answering the query",
  runStep: "Running the step",
  validate: "Checking consistency",
  inferredAnswers: "Marking the inferred answers",
  whyAnswer: "Tracing the answer",
  whyEmpty: "Looking for the cause",
  select: "Running the SQL",
};

const POSTGRES_WORK = {
  start: "Starting PostgreSQL",
  load: "Copying the tables to PostgreSQL",
  run: "PostgreSQL is answering",
};

export function Notices() {
  const { crash, cancelled } = (!busy.value && outcome.value) || {};
  const action = { label: "Run again", perform: runAgain };
  return (
    <div class="notices" aria-live="polite">
      <Progress runner={engine} labels={ENGINE_WORK} />
      <Progress runner={postgres} labels={POSTGRES_WORK} />
      {crash && <NoticeBox tone="error" text={`The engine stopped (${crash}). Your text is kept.`} action={action} />}
      {cancelled && <NoticeBox tone="info" text="Cancelled. Your text is kept." action={action} />}
      {outdated.value && (
        <NoticeBox
          tone="info"
          text="A new version of the playground is ready."
          action={{ label: "Reload", perform: reloadNewVersion }}
          onDismiss={() => (outdated.value = false)}
        />
      )}
      {notice.value && <NoticeBox {...notice.value} onDismiss={dismissNotice} />}
    </div>
  );
}
