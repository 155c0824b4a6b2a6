// A PostgreSQL server of its own on loopback.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { atLatestOnExit } from "./cleanup.mjs";

const USER = "test";
const DEBIAN = "/usr/lib/postgresql";

/** Debian keeps the server's programs off the PATH. */
const tool = (name) => (existsSync(DEBIAN) ? join(DEBIAN, `${Math.max(...readdirSync(DEBIAN))}`, "bin", name) : name);

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

function database(port, name) {
  const url = `postgresql://${USER}@127.0.0.1:${port}/${name}`;
  const flags = ["--no-psqlrc", "--quiet", "--no-align", "--tuples-only", "--set=ON_ERROR_STOP=1", url];
  const env = { ...process.env, LC_ALL: "C", PGCLIENTENCODING: "UTF8" };
  /** Runs a script in psql, and gives what it prints. */
  const psql = (input) =>
    execFileSync(tool("psql"), flags, { input, env, encoding: "utf8", maxBuffer: 2 ** 30, stdio: "pipe" });
  return { url, port, name, user: USER, psql };
}

export async function startPostgres() {
  const port = await freePort();
  const folder = mkdtempSync(join(tmpdir(), "obda-postgres-"));
  // PostgreSQL does not run as root.
  const asOwner = process.getuid() === 0 ? ["runuser", "-u", "postgres", "--"] : [];
  if (asOwner.length > 0) chmodSync(folder, 0o777);
  const run = (name, ...args) => {
    const [program, ...rest] = [...asOwner, tool(name), "-D", "data", ...args];
    execFileSync(program, rest, { cwd: folder, stdio: "pipe" });
  };
  // JIT compilation takes longer than these queries do, whoever wrote their SQL.
  const settings = `-p ${port} -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c fsync=off -c jit=off -c statement_timeout=120s`;
  let running = false;
  const start = () => {
    run("pg_ctl", "start", "-w", "-l", "log", "-o", settings);
    running = true;
  };
  /** Ends every process at once, with no checkpoint and no goodbye to the clients' transactions, as a crash does. */
  const kill = () => {
    if (running) run("pg_ctl", "stop", "-w", "-m", "immediate");
    running = false;
  };
  const stop = atLatestOnExit(() => {
    kill();
    rmSync(folder, { recursive: true, force: true });
  });
  run("initdb", "-U", USER, "--auth=trust", "--no-sync", "--encoding=UTF8", "--locale=C.UTF-8");
  start();
  return {
    stop,
    kill,
    /** On the same port, with the same data. */
    restart() {
      kill();
      start();
    },
    /** A new database with what the script makes, and with statistics for the planner. */
    create(name, script) {
      database(port, "postgres").psql(`CREATE DATABASE ${name}`);
      const created = database(port, name);
      // Older releases of psql do not know the \restrict of newer dumps.
      created.psql(`${script.replace(/^\\(un)?restrict .*$/gm, "")};\nVACUUM ANALYZE;`);
      return created;
    },
  };
}
