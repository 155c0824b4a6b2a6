import type { HierarchyEdge, VocabularyTerm } from "obda-playground";
import type { Box, Picture } from "./picture";

/** More terms than this are drawn a neighbourhood at a time. */
export const READABLE_TERMS = 40;

const LOOKS: Record<VocabularyTerm["mapped"], Box["look"]> = {
  directly: "solid",
  "by-reasoning": "plain",
  no: "hollow",
};

const WEIGHTS: Record<VocabularyTerm["mapped"], number> = { directly: 4, "by-reasoning": 2, no: 1 };

/** An IRI with no prefix keeps only its end, which is what tells it from its neighbours. */
export function shortName({ name }: VocabularyTerm): string {
  return name.replace(/^<\w+:\/\/.*\/(?=.{4})/, "<…/");
}

/** All that is above a term, what is directly below it, and as many further levels as stay readable. */
function neighbourhood(focus: string, edges: HierarchyEdge[]): Set<string> {
  const shown = new Set([focus]);
  for (const iri of shown) for (const { sub, sup } of edges) if (sub === iri) shown.add(sup);
  for (let level = new Set([focus]); level.size > 0;) {
    const below = new Set(edges.filter(({ sub, sup }) => level.has(sup) && !shown.has(sub)).map(({ sub }) => sub));
    if (!level.has(focus) && shown.size + below.size > READABLE_TERMS) break;
    for (const iri of below) shown.add(iri);
    level = below;
  }
  return shown;
}

export function hierarchyPicture(terms: VocabularyTerm[], edges: HierarchyEdge[], focus?: string): Picture {
  const shown = focus === undefined ? new Set(terms.map(({ iri }) => iri)) : neighbourhood(focus, edges);
  const boxOf = (term: VocabularyTerm): Box => {
    const [{ iri, mapped }, name] = [term, shortName(term)];
    const hidden = edges.filter(({ sub, sup }) => sup === iri && !shown.has(sub)).length;
    return { id: iri, title: hidden > 0 ? `${name} +${hidden}` : name, look: LOOKS[mapped] };
  };
  return {
    direction: "RL",
    boxes: terms.filter(({ iri }) => shown.has(iri)).map(boxOf),
    arrows: edges.map(({ sub, sup, inverse, inferred }) => ({
      from: sub,
      to: sup,
      label: inverse ? "inverse" : undefined,
      dashed: inferred,
    })),
  };
}

/** Where to start in a large hierarchy: a term with a full but readable picture, and best with data. */
export function centralTerm(terms: VocabularyTerm[], edges: HierarchyEdge[]): string | undefined {
  const counts = new Map<string, number>();
  for (const { sup } of edges.filter(({ inferred }) => !inferred)) counts.set(sup, (counts.get(sup) ?? 0) + 1);
  const score = ({ iri, mapped }: VocabularyTerm) => {
    const count = counts.get(iri) ?? 0;
    return count > READABLE_TERMS / 2 ? 0 : count * WEIGHTS[mapped];
  };
  return terms.toSorted((a, b) => score(b) - score(a))[0]?.iri;
}
