import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ROOT } from "./support.mjs";

const text = readFileSync(join(ROOT, "docs/papers.md"), "utf8");

test("each path in docs/papers.md exists", () => {
  const links = [...text.matchAll(/\]\(([^)#]+)/g)].map(([, target]) => join("docs", target));
  const paths = [...links, ...text.match(/(?<= )www\/\S+/g)];
  for (const folder of ["src/", "www/samples/"])
    assert.ok(
      paths.some((path) => path.startsWith(folder)),
      folder,
    );
  assert.deepEqual(
    paths.filter((path) => !existsSync(join(ROOT, path))),
    [],
  );
});
