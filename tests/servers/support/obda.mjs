// The command line under test, which the variable OBDA names.
import { execFileSync } from "node:child_process";
import { startEndpoint } from "./endpoint.mjs";

function program() {
  if (!process.env.OBDA) throw new Error("Set OBDA to the path of the obda program.");
  return process.env.OBDA;
}

/** Its standard output. A failure throws, with its standard error. */
export const obda = (...args) =>
  execFileSync(program(), args, { encoding: "utf8", maxBuffer: 2 ** 30, stdio: ["ignore", "pipe", "pipe"] });

/** `database` is one of a server, or the path of a dump for the embedded store. */
export const inputFlags = ({ database, mapping, ontology, reasoning = "ql" }) => [
  ...["--db", database.url ?? database],
  ...["-m", mapping, "-t", ontology, "--reasoning", reasoning],
];

/** Starts `obda endpoint` on a free port. */
export async function startObda(inputs, ...flags) {
  const endpoint = await startEndpoint(program(), ["endpoint", ...inputFlags(inputs), "--port", "0", ...flags]);
  return { ...endpoint, sql: (query) => endpoint.request(`/ontop/reformulate?query=${encodeURIComponent(query)}`) };
}
