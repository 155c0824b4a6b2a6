import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const DIST = fileURLToPath(new URL("../dist/", import.meta.url));

const TYPES = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".mjs": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".txt": "text/plain",
  ".wasm": "application/wasm",
};

async function readAsset(url, base, folder) {
  const path = decodeURIComponent(new URL(url, "http://localhost").pathname);
  const file = join(folder, path.slice(base.length) || "index.html");
  if (!path.startsWith(base) || !file.startsWith(folder)) throw new Error(`${path} is outside the site`);
  return { body: await readFile(file), type: TYPES[extname(file)] ?? "application/octet-stream" };
}

/** Serves a built site on loopback under the path `base`, as a plain static host does. Port 0 takes a free one. */
export async function serveSite({ port = 0, base = "/", folder = DIST } = {}) {
  if (!existsSync(join(folder, "index.html"))) throw new Error("The site is not built. Run `npm run build` first.");
  const server = createServer((request, response) => {
    readAsset(request.url, base, folder).then(
      ({ body, type }) => response.writeHead(200, { "content-type": type, "cache-control": "no-cache" }).end(body),
      () => response.writeHead(404, { "content-type": "text/plain" }).end("Not found\n"),
    );
  });
  await new Promise((resolve, reject) => server.once("error", reject).listen(port, "127.0.0.1", resolve));
  return {
    url: `http://localhost:${server.address().port}${base}`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
