// PostgreSQL, as PGlite. The tables live in one open transaction, so a rollback is all it takes to replace them.

import { PGlite, messages, types } from "@electric-sql/pglite";
import type { JsonTerm, Translation } from "obda-playground";
import { packRows, type Answers } from "../answers/table";
import { Refusal } from "../workers/protocol";
import { serve } from "../workers/serve";

interface Statements {
  views?: string;
  /** The SQL that the page shows. */
  plain: string;
  /** The same with the kind of each term, in a column after its lexical form. */
  withKinds: Translation;
}

type Cell = string | null | undefined;

/** Every value stays the text that the server sends, as in psql. */
const AS_TEXT = Object.fromEntries(Object.keys(types.parsers).map((type) => [type, (text: string) => text]));

const database = new PGlite();

async function select(sql: string): Promise<Cell[][]> {
  return (await database.query<Cell[]>(sql, [], { rowMode: "array", parsers: AS_TEXT })).rows;
}

function termOf(value: Cell, kind: Cell): JsonTerm | null {
  if (value === null || value === undefined || !kind) return null;
  if (kind === "iri") return { type: "uri", value };
  if (kind === "bnode") return { type: "bnode", value };
  return { type: "literal", value, ...(kind.startsWith("@") ? { "xml:lang": kind.slice(1) } : { datatype: kind }) };
}

function answersOf(kind: Answers["kind"], variables: string[], cells: Cell[][]): Answers {
  if (kind === "boolean") return { kind, value: cells[0]?.[0] === "true" };
  const rows = cells.map((row) => variables.map((_, index) => termOf(row[2 * index], row[2 * index + 1])));
  return packRows(kind, variables, rows);
}

async function run({ views, plain, withKinds }: Statements, kind: Answers["kind"]) {
  const version = (await select("SHOW server_version")).join("");
  await database.exec("SAVEPOINT loaded");
  try {
    if (views) await database.exec(views);
    const plan = (await select(`EXPLAIN ${plain}`)).join("\n");
    const since = performance.now();
    const cells = await select(withKinds.sql);
    const milliseconds = performance.now() - since;
    return { version, plan, milliseconds, answers: answersOf(kind, withKinds.variables, cells) };
  } catch (error) {
    throw error instanceof messages.DatabaseError ? new Refusal(`PostgreSQL refuses the SQL: ${error.message}`) : error;
  } finally {
    await database.exec("ROLLBACK TO loaded; RELEASE loaded");
  }
}

const operations = {
  start: async () => void (await database.exec("BEGIN")),
  load: async (dump: string) => void (await database.exec(`ROLLBACK; BEGIN;\n${dump}\nANALYZE`)),
  run,
};

export type PostgresOperations = typeof operations;

serve(operations);
