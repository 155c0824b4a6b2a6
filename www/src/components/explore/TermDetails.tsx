import type { HierarchyEdge, VocabularyTerm } from "obda-playground";
import { PlaceLink } from "../common/PlaceLink";

const MAPPED = {
  directly: "has a mapping of its own.",
  "by-reasoning": "has no mapping, and gets its data through the ontology.",
  no: "is unmapped: nothing gives it data.",
};

interface Props {
  term: VocabularyTerm | undefined;
  terms: VocabularyTerm[];
  edges: HierarchyEdge[];
}

/** The picture's arrows at one term, in words, with the axioms behind them. */
export function TermDetails({ term, terms, edges }: Props) {
  const nameOf = (iri: string) => terms.find((other) => other.iri === iri)?.name ?? iri;
  const below = edges.filter(({ sup }) => sup === term?.iri);
  return (
    <div class="details" tabIndex={0} role="group" aria-label="Details" aria-live="polite">
      {term ? (
        <>
          <p>
            <code class="claim">{term.name}</code> {MAPPED[term.mapped]}
          </p>
          <dl class="facts">
            {edges
              .filter(({ sub }) => sub === term.iri)
              .map(({ sup, inverse, inferred, axioms }, index) => [
                <dt key={`name${index}`}>Under</dt>,
                <dd key={`edge${index}`}>
                  {inverse && "the inverse of "}
                  <code>{nameOf(sup)}</code> <span class="note">{inferred ? "inferred from" : "stated at"}</span>{" "}
                  {axioms.map(({ location }, index) => [<PlaceLink key={index} location={location} />, " "])}
                </dd>,
              ])}
            {below.length > 0 && (
              <>
                <dt>Above</dt>
                <dd>
                  <code>{below.map(({ sub }) => nameOf(sub)).join(", ")}</code>
                </dd>
              </>
            )}
          </dl>
        </>
      ) : (
        <p class="note">An arrow points from a term to one that includes it. Choose a term to see its axioms.</p>
      )}
    </div>
  );
}
