import type { Support } from "obda-playground";
import { Prose } from "../common/Prose";
import { SourceList } from "../common/SourceList";

const asCode = (text: string) => (text.includes("`") ? <Prose text={text} /> : <code>{text}</code>);

/** One pattern of an answer, traced back: the axioms, the triple that they start from, its mapping and its rows. */
export function SupportCard({ support: { pattern, triple, mapping, axioms, rows } }: { support: Support }) {
  return (
    <li>
      <p class="claim">{asCode(pattern)}</p>
      <dl class="facts">
        {axioms.length > 0 && (
          <>
            <dt>By</dt>
            <dd>
              <SourceList links={axioms} />
            </dd>
          </>
        )}
        {triple !== pattern && (
          <>
            <dt>From</dt>
            <dd>{asCode(triple)}</dd>
          </>
        )}
        {mapping && (
          <>
            <dt>Mapping</dt>
            <dd>
              <SourceList links={[mapping]} />
            </dd>
          </>
        )}
        {rows.map(({ table, columns, values }, index) => [
          <dt key={`name${index}`}>Row</dt>,
          <dd key={`row${index}`} class="source-row">
            <code>{table}</code>
            {columns.map((column, index) => (
              <span key={index}>
                <span class="note">{column}</span> {values[index] ?? <span class="unbound">NULL</span>}
              </span>
            ))}
          </dd>,
        ])}
      </dl>
    </li>
  );
}
