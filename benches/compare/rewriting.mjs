// The step `rewrite` in wasm, on the ontologies and queries of the tree-witness paper. It has no peer and no target.
import { basename } from "node:path";
import { corpus, filesIn } from "../../tests/servers/support/corpora.mjs";
import { median } from "./support/statistics.mjs";
import { file, ready } from "./support/wasm.mjs";

const RUNS = 5;

export default function () {
  const rows = filesIn(corpus("rewriting").path(".")).flatMap((folder) => {
    const { ontology, queries } = corpus(`rewriting/${basename(folder)}`);
    const engine = ready({ ontology: [file(ontology)] });
    const time = (text) =>
      engine.explain(text, { reasoning: "certain" }).steps.find((step) => step.id === "rewrite").milliseconds;
    const found = queries().map(({ name, text }) => {
      const [first, ...later] = Array.from({ length: 1 + RUNS }, () => time(text));
      return [`${basename(folder)}/${name}`, first, median(later)];
    });
    engine.free();
    return found;
  });
  return {
    measures: [],
    details: [{ title: "Rewriting, in wasm", columns: ["query", "first, ms", "median, ms"], rows }],
  };
}
