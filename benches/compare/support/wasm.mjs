// The built wasm package.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Engine, initSync } from "../../../pkg/obda_playground.js";

export const { memory } = initSync({
  module: readFileSync(join(import.meta.dirname, "../../../pkg/obda_playground_bg.wasm")),
});

export const file = (path) => ({ name: path, content: readFileSync(path) });

export const readInputs = (database, { mapping, ontology }) => ({
  database: database.map(file),
  mapping: [file(mapping)],
  ontology: [file(ontology)],
});

/** An engine with its T-mapping, which the first query builds. */
export function ready(inputs) {
  const engine = new Engine(inputs);
  engine.translate("ASK {}");
  return engine;
}
