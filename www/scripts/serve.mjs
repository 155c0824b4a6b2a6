import { serveSite } from "./server.mjs";

const DEFAULT_PORT = 8080;

function serve() {
  if (process.env.PORT) return serveSite({ port: Number(process.env.PORT) });
  // Nobody asked for this port, so any free one does as well.
  return serveSite({ port: DEFAULT_PORT }).catch((error) => {
    if (error.code !== "EADDRINUSE") throw error;
    return serveSite();
  });
}

try {
  const { url } = await serve();
  console.log(`OBDA Playground is at ${url} (Ctrl+C stops it)`);
} catch (error) {
  console.error(`error: ${error.message}`);
  process.exitCode = 1;
}
