// The endpoint with a real client, under load, and across a crash of its database.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { startEndpoint } from "./support/endpoint.mjs";
import { startItems } from "./support/items.mjs";

const CLIENTS = 64;
const REQUESTS_PER_ROUND = 60;
const SHELVES = 999;

let items, endpoint;
before(async () => {
  items = await startItems(100 * (SHELVES + 1));
  endpoint = await startEndpoint(process.env.OBDA, ["endpoint", "--port", "0", ...items.flags]);
});
after(() => [endpoint, items.postgres].forEach((server) => server.stop()));

const residentBytes = () => 1024 * readFileSync(`/proc/${endpoint.pid}/status`, "utf8").match(/VmRSS:\s*(\d+)/)[1];

/** No two numbers give the same query, so the cache keeps turning over. */
async function check(number) {
  const [shelf, skipped] = [1 + (number % SHELVES), Math.floor(number / SHELVES) % 90];
  const first = 100 * shelf + skipped;
  const { results } = await endpoint.answers(
    `PREFIX : <http://e/> SELECT ?name { ?item :shelf <http://e/shelf/${shelf}> ; :name ?name ; :number ?n FILTER(?n >= ${first}) } ORDER BY ?n`,
  );
  const expected = Array.from({ length: 100 - skipped }, (_, at) => `item é${first + at}`);
  assert.deepEqual(
    results.bindings.map((row) => row.name.value),
    expected,
  );
}

let asked = 0;
async function round() {
  const client = async () => {
    for (let left = REQUESTS_PER_ROUND; left > 0; left--) await check(asked++);
  };
  await Promise.all(Array.from({ length: CLIENTS }, client));
  return residentBytes();
}

test("SPARQLWrapper works", () => {
  const seen = JSON.parse(execFileSync("python3", [join(import.meta.dirname, "client.py"), endpoint.url]));
  const name = "item é7";
  assert.deepEqual(seen, {
    json: [name, name, name],
    xml: name,
    csv: `name\r\n${name}\r\n`,
    ask: true,
    graph: [name],
    turtle: true,
    refusal: "QueryBadFormed",
  });
});

test("64 clients get only right answers, in flat memory, also after a crash", async (t) => {
  const sizes = [];
  for (let left = 6; left > 0; left--) sizes.push(await round());
  t.diagnostic(`MB after each round: ${sizes.map((bytes) => Math.round(bytes / 1e6))}`);
  assert.ok(sizes.at(-1) < 1.2 * sizes[1]);

  items.postgres.kill();
  await assert.rejects(check(0), /503/);
  items.postgres.restart();
  await round();
});
