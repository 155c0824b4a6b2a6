import type { JsonTerm } from "obda-playground";
import { XSD_STRING, formatIri, type Prefixes } from "../../terms";

/** An IRI is never a link: it comes from the data, and may well be `javascript:`. */
export function Term({ term, prefixes }: { term: JsonTerm | null; prefixes: Prefixes }) {
  if (!term) return <span class="unbound">unbound</span>;
  if (term.type === "bnode") return <span class="resource">_:{term.value}</span>;
  if (term.type === "uri") {
    return (
      <span class="resource token-name" title={term.value}>
        {formatIri(term.value, prefixes)}
      </span>
    );
  }
  const { value, datatype = XSD_STRING, "xml:lang": language } = term;
  const suffix = language ? `@${language}` : datatype !== XSD_STRING && formatIri(datatype, prefixes);
  return (
    <>
      <span class="literal">{value}</span>
      {suffix && <span class="suffix"> {suffix}</span>}
    </>
  );
}
