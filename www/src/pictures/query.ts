import type { QueryGraph, QueryNode, TreeWitness } from "obda-playground";
import type { Box, Picture } from "./picture";

const LOOKS: Record<QueryNode["kind"], Box["look"]> = { named: "solid", existential: "hollow", constant: "value" };

const linesOf = (classes: string[]) => classes.map((text) => ({ text }));

export function queryPicture({ nodes, edges }: QueryGraph): Picture {
  return {
    direction: "TB",
    boxes: nodes.map(({ name, kind, classes }) => ({
      id: name,
      title: name,
      look: LOOKS[kind],
      lines: linesOf(classes),
    })),
    arrows: edges,
  };
}

/** The individuals that the ontology promises, each under the names of the query's terms that it matches. */
export function anonymousPicture({ tree }: TreeWitness): Picture {
  return {
    direction: "TB",
    boxes: tree.map(({ classes, terms }, index) => ({
      id: String(index),
      title: terms.join(" = ") || (index === 0 ? "named" : "unnamed"),
      look: index === 0 ? "solid" : "hollow",
      lines: linesOf(classes),
    })),
    arrows: tree.flatMap(({ parent, role }, index) =>
      typeof parent === "number" ? { from: String(parent), to: String(index), label: role, dashed: true } : [],
    ),
  };
}
