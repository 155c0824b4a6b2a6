import { chooseQuery, editQuery, origin, outcome, workspace } from "../store";
import { QUERY_FILE, queryText, queryTitle } from "../workspace/workspace";
import { Diagnostics } from "./Diagnostics";
import { Editor } from "./Editor";
import { Panel } from "./Panel";

export function QueryPanel() {
  const { queries, activeQuery } = workspace.value;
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
        <button
          class="button"
          aria-label="Next example"
          onClick={() => chooseQuery((activeQuery + 1) % queries.length)}
        >
          Next
        </button>
      )}
    </>
  );
  return (
    <Panel name="Query" tools={picker}>
      <Editor
        documentId={`${origin.value.id}/${activeQuery}`}
        fileName={QUERY_FILE}
        label="Query editor"
        hint="A SPARQL query, such as SELECT * { ?s ?p ?o } LIMIT 10"
        text={queryText(workspace.value)}
        onEdit={editQuery}
      />
      <Diagnostics diagnostics={outcome.value?.queryDiagnostics ?? []} />
    </Panel>
  );
}
