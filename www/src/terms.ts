// RDF terms, as the page writes them.

import type { JsonTerm } from "obda-playground";

export const XSD_STRING = "http://www.w3.org/2001/XMLSchema#string";

export type Prefixes = Record<string, string>;

export const WELL_KNOWN: Prefixes = {
  rdf: "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
  rdfs: "http://www.w3.org/2000/01/rdf-schema#",
  owl: "http://www.w3.org/2002/07/owl#",
  xsd: "http://www.w3.org/2001/XMLSchema#",
};

/** The IRI as a prefixed name under the longest namespace that fits, or else in angle brackets. */
export function formatIri(iri: string, prefixes: Prefixes): string {
  let best = { name: `<${iri}>`, length: 0 };
  for (const [prefix, namespace] of Object.entries({ ...WELL_KNOWN, ...prefixes })) {
    if (namespace.length > best.length && iri.startsWith(namespace)) {
      best = { name: `${prefix}:${iri.slice(namespace.length)}`, length: namespace.length };
    }
  }
  return best.name;
}

export function formatTerm(term: JsonTerm, prefixes: Prefixes): string {
  if (term.type === "uri") return formatIri(term.value, prefixes);
  return term.type === "bnode" ? `_:${term.value}` : `"${term.value}"${term["xml:lang"] ? `@${term["xml:lang"]}` : ""}`;
}

/** Whether a term is typed, and reads as a number. */
export function isNumber({ datatype = XSD_STRING, value }: JsonTerm): boolean {
  return datatype !== XSD_STRING && /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(value);
}
