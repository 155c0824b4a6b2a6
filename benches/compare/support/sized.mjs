// A program that loads one input at one size in wasm, and prints its times and its memory as JSON.
// The memory of wasm never shrinks, so each size needs a process of its own.
import { corpus, readText } from "../../../tests/servers/support/corpora.mjs";
import { assertExpected, lubm, repeatedDumps } from "./lubm.mjs";
import { milliseconds, race } from "./statistics.mjs";
import { file, memory, readInputs, ready } from "./wasm.mjs";

/** These name one course, person, department or university, so they have the same few answers at every size. */
const SELECTIVE = ["q01", "q03", "q04", "q05", "q07", "q10", "q11", "q12"];
const LOADS = 5;

function lubmRows(factor) {
  const queries = lubm.queries();
  const undergraduates = (engine) =>
    engine.query(queries.find(({ name }) => name === "q14").text).results.bindings.length;
  const selective = queries.filter(({ name }) => SELECTIVE.includes(name));
  function check(engine) {
    for (const { name, text } of selective) assertExpected(`LUBM ×${factor}`, name, engine.query(text));
    const expected = factor * readText(lubm.path("expected.tsv")).match(/^q14\t(\d+)/m)[1];
    if (undergraduates(engine) !== expected) throw new Error(`LUBM ×${factor} has not ${factor} times the students`);
  }
  const database = repeatedDumps(factor).map(({ name, content }) => ({ name, content: Buffer.from(content) }));
  return { inputs: { ...readInputs([], lubm), database }, check, selective };
}

/** Each copy has tables and individuals of its own, and the same classes and properties. */
function npdMapping(factor) {
  const npd = corpus("npd");
  const copies = (copy) => Array.from({ length: factor }, (_, number) => copy(number));
  const schema = readText(npd.path("schema.sql"));
  const tables = [...schema.matchAll(/CREATE TABLE public\."?(\w+)/g)].map((match) => match[1]);
  const renamed = (sql, number) => sql.replace(new RegExp(`\\b(${tables.join("|")})\\b`, "g"), `$1_${number}`);
  const mapping = copies((number) => ({
    name: `mapping-${number}.obda`,
    content: readText(npd.mapping)
      .replace("/data/npd-v2/", `/data/npd-v2/${number}/`)
      .replace(/^source.*$/gm, (source) => renamed(source, number)),
  }));
  const database = [{ name: "schema.sql", content: copies((number) => renamed(schema, number)).join("\n") }];
  return { inputs: { database, mapping, ontology: [file(npd.ontology)] }, selective: [] };
}

const [series, factor] = process.argv.slice(2);
const { inputs, check, selective } = { lubm: lubmRows, npd: npdMapping }[series](Number(factor));

const empty = memory.buffer.byteLength;
let engine = ready(inputs);
const bytes = memory.buffer.byteLength - empty;
if (engine.diagnostics().some(({ code }) => ["opaque-source", "violated-constraint"].includes(code))) {
  throw new Error("The copies are not sound");
}
check?.(engine);

const timeQuery = ({ text }) => race([() => milliseconds(() => engine.query(text))], { warmUp: 10, runs: 21 })[0];
const queries = selective.map((query) => ({ name: query.name, time: timeQuery(query) }));
function timeLoad() {
  engine.free();
  return milliseconds(() => (engine = ready(inputs)));
}
const [time] = race([timeLoad], { warmUp: 1, runs: LOADS });
console.log(JSON.stringify({ bytes, time, queries }));
