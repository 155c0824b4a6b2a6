import { fileURLToPath } from "node:url";

export function fixturePath(name) {
  return fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
}
