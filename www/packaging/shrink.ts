// Makes the wasm in pkg/ smaller to download. Most of the gain comes from putting similar functions side by side.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import binaryen from "binaryen";
import { orderBySimilarity } from "./similarity.ts";

const [HEADER_BYTES, CUSTOM_SECTION, CODE_SECTION, FUNCTION_NAMES] = [8, 0, 10, 1];
const PASSES = ["duplicate-function-elimination", "dae", "remove-unused-module-elements", "reorder-locals"];

function encoded(number: number): number[] {
  return number < 128 ? [number] : [(number & 127) | 128, ...encoded(number >>> 7)];
}

const sized = (bytes: number[]) => encoded(bytes.length).concat(bytes);
const text = (ascii: string) => sized([...Buffer.from(ascii)]);

function functionBodies(wasm: Uint8Array): Uint8Array[] {
  let at = HEADER_BYTES;
  const number = (): number => {
    const byte = wasm[at++] ?? 0;
    return byte < 128 ? byte : (byte & 127) + 128 * number();
  };
  const piece = (length: number) => wasm.subarray(at, (at += length));
  while (at < wasm.length && number() !== CODE_SECTION) piece(number());
  number();
  return Array.from({ length: number() }, () => piece(number()));
}

/** Binaryen can order functions only by their names. So each is named after its place. */
function withPlacesAsNames(wasm: Uint8Array<ArrayBuffer>): Uint8Array<ArrayBuffer> {
  const imported = WebAssembly.Module.imports(new WebAssembly.Module(wasm)).filter(({ kind }) => kind === "function");
  const names: number[][] = [];
  orderBySimilarity(functionBodies(wasm)).forEach((position, place) => {
    names[position] = [...encoded(imported.length + position), ...text(`f${String(place).padStart(7, "0")}`)];
  });
  const section = text("name").concat(FUNCTION_NAMES, sized(encoded(names.length).concat(names.flat())));
  return Buffer.concat([wasm, Buffer.from([CUSTOM_SECTION].concat(sized(section)))]);
}

function transformed(wasm: Uint8Array, passes: string[]): Uint8Array<ArrayBuffer> {
  const module = binaryen.readBinary(wasm);
  module.runPasses(passes);
  const result = Uint8Array.from(module.emitBinary());
  module.dispose();
  return result;
}

const path = join(import.meta.dirname, "../../pkg/obda_playground_bg.wasm");
const tidied = transformed(readFileSync(path), PASSES);
writeFileSync(path, transformed(withPlacesAsNames(tidied), ["reorder-functions-by-name"]));
