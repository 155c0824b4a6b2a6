// LUBM's queries, its expected answers, and its rows at any size.
import { createHash } from "node:crypto";
import { lines } from "../../../tests/servers/support/answers.mjs";
import { corpus, filesIn, readText } from "../../../tests/servers/support/corpora.mjs";

const all = corpus("lubm");

/** Its queries are the fourteen of the original benchmark. The others ask about the ontology. */
export const lubm = {
  ...all,
  dumps: filesIn(all.path("db")),
  queries: () => all.queries().filter(({ name }) => /^q\d+$/.test(name)),
  ontologyQueries: () => all.queries().filter(({ name }) => !/^q\d+$/.test(name)),
};

/** Throws unless these are the answers of LUBM(1). */
export function assertExpected(who, name, answers) {
  const rows = lines(answers).map((line) => `${line}\n`);
  const line = [name, rows.length, createHash("sha256").update(rows.join("")).digest("hex")].join("\t");
  if (!readText(lubm.path("expected.tsv")).split("\n").includes(line)) {
    throw new Error(`${who} gives ${rows.length} answers to ${name} that are not the expected ones`);
  }
}

/** The MySQL dumps, with their rows repeated under new university ids. The second value of each row is its university. */
export function repeatedDumps(factor) {
  const repeated = (insert) =>
    Array.from({ length: factor }, (_, number) => insert.replace(/\((\d+),0(?=[,)])/g, `($1,${number}`)).join("\n");
  return lubm.dumps.map((name) => ({ name, content: readText(name).replace(/^INSERT .*$/gm, repeated) }));
}

/** The same for PostgreSQL, with the dumps' own indexes and keys. Foreign keys come last, when all tables exist. */
export function postgresScript(factor) {
  const [statements, foreignKeys] = [[], []];
  for (const { content } of repeatedDumps(factor)) {
    const dump = content.replaceAll("`", "");
    const [, table, body] = dump.match(/^CREATE TABLE (\w+) \(\n(.*?)\n\)/ms);
    const parts = body.split(",\n").map((part) => part.trim().replace(/(small|tiny)int\(\d+\)/, "smallint"));
    const starting = (word) => parts.filter((part) => part.startsWith(word));
    statements.push(
      `CREATE TABLE ${table} (${parts.filter((part) => !/^(KEY|CONSTRAINT) /.test(part))});`,
      ...(dump.match(/^INSERT .*$/gm) ?? []),
      ...starting("KEY ").map((key) => key.replace(/KEY \w+ (.*)/, `CREATE INDEX ON ${table} $1;`)),
    );
    foreignKeys.push(...starting("CONSTRAINT ").map((constraint) => `ALTER TABLE ${table} ADD ${constraint};`));
  }
  return [...statements, ...foreignKeys].join("\n");
}
