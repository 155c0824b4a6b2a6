import { useMemo, useState } from "preact/hooks";
import { PAGE_SIZE, readPage, type Table } from "../engine/answers";
import type { Prefixes } from "../format";
import { Pager } from "./Pager";
import { Term } from "./Term";

export function AnswerTable({ table, prefixes }: { table: Table; prefixes: Prefixes }) {
  // The position belongs to one table, so new answers open at their first page.
  const [position, setPosition] = useState({ table, page: 0 });
  const page = position.table === table ? position.page : 0;
  const rows = useMemo(() => readPage(table, page), [table, page]);

  if (table.rowCount === 0) return <p class="empty">Nothing matches this query.</p>;
  return (
    <>
      <div class="scroll" tabIndex={0} key={page}>
        <table class="answers">
          <thead>
            <tr>
              {table.variables.map((name) => (
                <th key={name} scope="col">
                  {table.kind === "graph" ? name : `?${name}`}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map((row, index) => (
              <tr key={index}>
                {row.map((term, column) => (
                  <td key={column}>
                    <Term term={term} prefixes={prefixes} />
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {table.rowCount > PAGE_SIZE && (
        <Pager
          page={page}
          pageSize={PAGE_SIZE}
          total={table.rowCount}
          onTurn={(page) => setPosition({ table, page })}
        />
      )}
    </>
  );
}
