/** Rows of the database, as text. */
export function RowsTable({ columns, rows }: { columns: string[]; rows: (string | null)[][] }) {
  return (
    <table class="grid">
      <thead>
        <tr>
          {columns.map((name, index) => (
            <th key={index} scope="col">
              {name}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row, index) => (
          <tr key={index}>
            {row.map((value, column) => (
              <td key={column}>
                <span class={value === null ? "unbound" : "literal"}>{value ?? "NULL"}</span>
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
