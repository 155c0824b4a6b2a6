// Runs a program that serves SPARQL on loopback, and is a client of it.
import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { Agent, request } from "node:http";
import { atLatestOnExit } from "./cleanup.mjs";

const PATIENCE = 300_000;
const HEADERS = { "content-type": "application/sparql-query", accept: "application/sparql-results+json, */*;q=0.1" };

/** The address that the program prints on standard error once it is ready. */
function announced(child) {
  return new Promise((resolve, reject) => {
    let log = "";
    const fail = (why) => reject(new Error(`${child.spawnfile} ${why}:\n${log}`));
    setTimeout(fail, PATIENCE, "is not ready in time").unref();
    child.on("error", reject).on("close", () => fail("has ended"));
    child.stderr.setEncoding("utf8").on("data", (text) => {
      log += text;
      const address = log.match(/http:\/\/127\.0\.0\.1:\d+\/sparql/);
      if (address) resolve(address[0]);
      log = log.slice(-4000);
    });
  });
}

/** A POST of the query, or a GET without one. Any status but 200 is an error. */
function send(url, query, agent) {
  return new Promise((resolve, reject) => {
    const options = { agent, headers: HEADERS, method: query === undefined ? "GET" : "POST", timeout: PATIENCE };
    const outgoing = request(url, options, (response) => {
      const chunks = [];
      response.on("error", reject).on("data", (chunk) => chunks.push(chunk));
      response.on("end", () => {
        const body = Buffer.concat(chunks).toString();
        if (response.statusCode === 200) resolve(body);
        else reject(new Error(`${url.pathname} answers ${response.statusCode}: ${body.slice(0, 2000)}`));
      });
    });
    outgoing.on("error", reject).on("timeout", () => outgoing.destroy(new Error(`${url.pathname} does not answer`)));
    outgoing.end(query);
  });
}

export async function startEndpoint(program, args) {
  const child = spawn(program, args, { stdio: ["ignore", "ignore", "pipe"] });
  // With a timeout, the client drops an idle connection before the server does, so it never writes to a closed one.
  const agent = new Agent({ keepAlive: true, timeout: 2000 });
  const stop = atLatestOnExit(() => {
    agent.destroy();
    child.kill("SIGKILL");
  });
  const url = await announced(child).catch((error) => {
    stop();
    throw error;
  });
  return {
    url,
    pid: child.pid,
    stop,
    request: (path, query) => send(new URL(path, url), query, agent),
    /** In the W3C's JSON format. */
    answers: async (query) => JSON.parse(await send(new URL(url), query, agent)),
    /** The most resident memory so far, as Linux counts it. */
    peakBytes: () => 1024 * readFileSync(`/proc/${child.pid}/status`, "utf8").match(/VmHWM:\s*(\d+)/)[1],
  };
}
