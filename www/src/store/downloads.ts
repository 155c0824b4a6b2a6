// The answers as files.

import type { Format } from "obda-playground";
import { onAllRows } from "../answers/client";
import type { Table } from "../answers/table";
import { download } from "../download";
import { engine } from "../engine/client";
import { Cancellation } from "../workers/protocol";
import { complain } from "./notices";
import type { Job } from "./results";

const FILES = {
  csv: ["answers.csv", "text/csv"],
  tsv: ["answers.tsv", "text/tab-separated-values"],
  json: ["answers.json", "application/sparql-results+json"],
  turtle: ["answers.ttl", "text/turtle"],
} satisfies Partial<Record<Format, [string, string]>>;

async function save(name: string, type: string, content: Promise<string>) {
  try {
    download(name, await content, type);
  } catch (error) {
    if (!(error instanceof Cancellation)) complain(`${name} could not be written: ${(error as Error).message}`);
  }
}

export function downloadAnswers({ inputs, query, settings }: Job, format: keyof typeof FILES) {
  const [name, type] = FILES[format];
  return save(name, type, engine.run(inputs, "queryAs", [query, format, settings]));
}

export function downloadSpreadsheet(table: Table) {
  return save("answers-spreadsheet.csv", "text/csv", onAllRows("writeSpreadsheet", [table]));
}

export function downloadGraph({ inputs, settings }: Job) {
  return save("graph.ttl", "text/turtle", engine.run(inputs, "materialize", [settings]));
}
