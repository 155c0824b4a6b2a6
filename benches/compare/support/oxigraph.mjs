// Oxigraph's npm package, and the triples that it needs to answer LUBM without reasoning.
import { Store } from "oxigraph";
import { assertExpected, lubm } from "./lubm.mjs";
import { readInputs, ready } from "./wasm.mjs";

export const JSON_RESULTS = { results_format: "application/sparql-results+json" };

export function loadStore(triples) {
  const store = new Store();
  // Oxigraph's README gives this option for a faster load.
  store.load(triples, { format: "application/n-triples", no_transaction: true });
  return store;
}

/** Both engines with LUBM(1), once each has given the expected answers, and the saturated graph in N-Triples. */
export function checkedPair() {
  const engine = ready(readInputs(lubm.dumps, lubm));
  // No query asks for owl:Thing, so Oxigraph is spared a triple for each individual.
  const triples = engine.materialize("ntriples").replace(/^.* <http:\/\/www.w3.org\/2002\/07\/owl#Thing> \.\n/gm, "");
  const store = loadStore(triples);
  for (const { name, text } of lubm.queries()) {
    assertExpected("The wasm package", name, engine.query(text));
    assertExpected("Oxigraph", name, JSON.parse(store.query(text, JSON_RESULTS)));
  }
  return { engine, store, triples };
}
