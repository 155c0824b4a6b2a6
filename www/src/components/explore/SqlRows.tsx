import { useMemo, useState } from "preact/hooks";
import { engine } from "../../engine/client";
import { useTask } from "../../hooks/useTask";
import { editConsole, origin } from "../../store/workspaces";
import { Refusal } from "../../workers/protocol";
import { CONSOLE_FILE, type InputFiles } from "../../workspace/workspace";
import { Failure } from "../common/Failure";
import { Pager } from "../common/Pager";
import { RowsTable } from "../common/RowsTable";
import { Editor } from "../editing/Editor";

const PAGE_ROWS = 100;

interface Props {
  inputs: InputFiles;
  sql: string;
  /** With an example to show, the SQL is the user's own, in an editor above its rows. */
  example?: string;
}

/** The rows of one SELECT, a page at a time. */
export function SqlRows({ inputs, sql, example }: Props) {
  const [position, setPosition] = useState({ inputs, sql, offset: 0 });
  const offset = position.sql === sql && position.inputs === inputs ? position.offset : 0;
  const work = useMemo(() => {
    if (!sql.trim()) return undefined;
    return async (signal: AbortSignal) => ({
      ...(await engine.run(inputs, "select", [sql, offset, PAGE_ROWS], signal)),
      offset,
    });
  }, [inputs, sql, offset]);
  const { last, busy, error, retry } = useTask(work);
  const marks = useMemo(
    () => (busy ? undefined : { text: sql, diagnostics: error instanceof Refusal ? error.diagnostics : [] }),
    [busy, sql, error],
  );
  const page = work && last;
  return (
    <div class="fill" aria-busy={busy}>
      {example !== undefined && (
        <div class="console">
          <Editor
            documentId={origin.value.id}
            fileName={CONSOLE_FILE}
            label="SQL console editor"
            hint={`One SELECT, such as ${example}`}
            text={sql}
            marks={marks}
            onEdit={editConsole}
          />
        </div>
      )}
      {error && <Failure error={error} onRetry={retry} />}
      {!work && <p class="empty">It runs as you type, and cannot change the tables.</p>}
      {page && (
        <>
          {error && (
            <p class="subhead note">
              <span class="badge">Stale</span> The last rows that came:
            </p>
          )}
          <div class="scroll" tabIndex={0} key={page.offset}>
            <RowsTable columns={page.columns} rows={page.rows} />
            {page.total === 0 && <p class="empty">No rows.</p>}
          </div>
          {page.total > 0 && (
            <Pager
              offset={page.offset}
              pageSize={PAGE_ROWS}
              total={page.total}
              onTurn={(offset) => setPosition({ inputs, sql, offset })}
            />
          )}
        </>
      )}
    </div>
  );
}
