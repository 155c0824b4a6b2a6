// The two endpoints under load on one PostgreSQL, with LUBM's selective queries and varying constants.
import { assertSame } from "../../tests/servers/support/answers.mjs";
import { startObda } from "../../tests/servers/support/obda.mjs";
import { startOntop } from "../ontop/ontop.mjs";
import { lubm } from "./support/lubm.mjs";
import { share, timesBetter } from "./support/measure.mjs";
import { UNIVERSITIES, databaseOf } from "./support/pairs.mjs";
import { median } from "./support/statistics.mjs";

const CLIENTS = [1, 4, 16, 64];
const TEMPLATES = ["q01", "q03", "q04", "q05", "q07", "q10", "q11", "q12", "q13"];
const DEPARTMENTS = 15;
const VARIANTS = 30;
const [WARM_UP_SECONDS, SECONDS, MOST_REQUESTS] = [40, 5, 200_000];
/** Ontop's defaults: the size of its pool, and the heap that its start script allows. */
const [CONNECTIONS, HEAP] = [20, "512m"];

/** Each variant names another university, department, and course or professor. */
function workload() {
  const templates = lubm.queries().filter(({ name }) => TEMPLATES.includes(name));
  const variant = ({ name, text }, number) => ({
    name: `${name}, variant ${number}`,
    text: text
      .replace(/University0\b/g, `University${Math.floor((number * UNIVERSITIES) / VARIANTS)}`)
      .replace(/Department0\b/g, `Department${number % DEPARTMENTS}`)
      .replace(/(Course|Professor)0>/g, `$1${number % 7}>`),
  });
  return Array.from({ length: VARIANTS }, (_, number) => templates.map((query) => variant(query, number))).flat();
}

/** The length of each side's response to each query, once their answers are the same. */
async function checkedLengths(queries, endpoints) {
  const lengths = endpoints.map(() => []);
  for (const { name, text } of queries) {
    const bodies = await Promise.all(endpoints.map((endpoint) => endpoint.request("/sparql", text)));
    assertSame(name, ...bodies.map((body) => JSON.parse(body)));
    bodies.forEach((body, side) => lengths[side].push(body.length));
  }
  return lengths;
}

/** Each client sends a query when it has the last answer. It checks only the length, to leave the cores to the servers. */
async function load({ endpoint, queries, lengths }, clients, seconds) {
  const [start, latencies] = [performance.now(), []];
  let sent = 0;
  async function client() {
    while (sent < MOST_REQUESTS && performance.now() - start < 1000 * seconds) {
      const [at, asked] = [sent++ % queries.length, performance.now()];
      const { length } = await endpoint.request("/sparql", queries[at].text);
      if (length !== lengths[at]) throw new Error(`${queries[at].name} has other answers under load`);
      latencies.push(performance.now() - asked);
    }
  }
  await Promise.all(Array.from({ length: clients }, client));
  return { rate: (1000 * sent) / (performance.now() - start), latency: median(latencies) };
}

export default async function () {
  const inputs = { ...lubm, database: await databaseOf("lubm") };
  const flags = ["--cache-size", "0", "--connections", `${CONNECTIONS}`];
  const endpoints = [await startObda(inputs, ...flags), await startOntop({ ...inputs, heap: HEAP })];
  const queries = workload();
  const [obda, ontop] = (await checkedLengths(queries, endpoints)).map((lengths, side) => ({
    endpoint: endpoints[side],
    queries,
    lengths,
  }));
  // Only Ontop has code to compile. Ours just opens its connections.
  await load(ontop, CONNECTIONS, WARM_UP_SECONDS);
  await load(obda, CONNECTIONS, 2);

  const [measures, rows] = [[], []];
  for (const clients of CLIENTS) {
    const [ours, theirs] = [await load(obda, clients, SECONDS), await load(ontop, clients, SECONDS)];
    const work = `Endpoint, ${clients} ${clients === 1 ? "client" : "clients"}`;
    measures.push(
      timesBetter(2, {
        work,
        peer: "Ontop",
        unit: "queries/s",
        higherIsBetter: true,
        ours: ours.rate,
        theirs: theirs.rate,
      }),
    );
    rows.push([clients, ours.rate, theirs.rate, ours.latency, theirs.latency]);
  }
  const [ours, theirs] = endpoints.map((endpoint) => endpoint.peakBytes() / 1e6);
  measures.push(share(0.1, { work: "Endpoint, peak memory", peer: "Ontop", unit: "MB", ours, theirs }));
  for (const endpoint of endpoints) endpoint.stop();
  const columns = ["clients", "ours, queries/s", "Ontop, queries/s", "our median, ms", "Ontop's median, ms"];
  return { measures, details: [{ title: "The endpoint", columns, rows }] };
}
