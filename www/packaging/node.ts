// The package's entry for Node, whose `fetch` reads no files.

import { readFile } from "node:fs/promises";
import instantiate from "./obda_playground.js";

export * from "./obda_playground.js";

const init: typeof instantiate = async (source) =>
  instantiate(source ?? { module_or_path: await readFile(new URL("obda_playground_bg.wasm", import.meta.url)) });

export default init;
