import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";

const DIST = fileURLToPath(new URL("../dist/", import.meta.url));

const TYPES = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

async function readAsset(url, base) {
  const path = decodeURIComponent(new URL(url, "http://localhost").pathname);
  const file = join(DIST, path.slice(base.length) || "index.html");
  if (!path.startsWith(base) || !file.startsWith(DIST)) throw new Error(`${path} is outside the site`);
  return { body: await readFile(file), type: TYPES[extname(file)] ?? "application/octet-stream" };
}

/** Serves www/dist/ on loopback under the path `base`, as a plain static host does. Port 0 takes a free one. */
export async function serveSite({ port = 0, base = "/" } = {}) {
  if (!existsSync(join(DIST, "index.html"))) throw new Error("The site is not built. Run `npm run build` first.");
  const server = createServer((request, response) => {
    readAsset(request.url, base).then(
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
