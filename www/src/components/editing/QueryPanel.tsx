import { isProposing, proposeQueries } from "../../store/proposals";
import { marks, outcome } from "../../store/results";
import { addQuery, chooseQuery, editQuery, origin, query, workspace } from "../../store/workspaces";
import { FIRST_QUERY, QUERY_FILE, queryTitle } from "../../workspace/workspace";
import { Diagnostics } from "../common/Diagnostics";
import { IconButton } from "../common/IconButton";
import { Panel } from "../common/Panel";
import { Editor } from "./Editor";
import { PatternSources } from "./PatternSources";

export function QueryPanel() {
  const { queries, activeQuery } = workspace.value;
  const diagnostics = outcome.value?.result?.diagnostics ?? [];
  const picker = (
    <>
      <select
        class="query-picker"
        aria-label="Example"
        value={activeQuery}
        onChange={(event) => chooseQuery(Number(event.currentTarget.value))}
      >
        {queries.map((query, index) => (
          <option key={index} value={index}>
            {`${index + 1}. ${queryTitle(query)}`}
          </option>
        ))}
      </select>
      {queries.length > 1 && (
        <IconButton icon="next" label="Next example" onClick={() => chooseQuery((activeQuery + 1) % queries.length)} />
      )}
      <IconButton icon="plus" label="New query" onClick={addQuery} />
      {outcome.value?.result && queries.length === 1 && ["", FIRST_QUERY.trim()].includes(query.value.trim()) && (
        <button class="button" disabled={isProposing.value} onClick={proposeQueries}>
          Propose
        </button>
      )}
    </>
  );
  return (
    <Panel name="Query" tools={picker} busy={isProposing.value}>
      <Editor
        documentId={`${origin.value.id}/${activeQuery}`}
        fileName={QUERY_FILE}
        label="Query editor"
        hint="A SPARQL query, such as SELECT * { ?s ?p ?o } LIMIT 10"
        text={query.value}
        marks={marks.value.get(QUERY_FILE)}
        onEdit={editQuery}
      />
      <Diagnostics diagnostics={diagnostics} />
      {diagnostics.length === 0 && <PatternSources />}
    </Panel>
  );
}
