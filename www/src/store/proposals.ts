// Queries to start with, for a workspace that has none.

import { signal } from "@preact/signals";
import { engine } from "../engine/client";
import { QUERY_FILE, textFile, type InputFiles, type TextFile } from "../workspace/workspace";
import { report } from "./notices";
import { addQueries, inputs, origin } from "./workspaces";

export const isProposing = signal(false);

export async function proposalsFor(files: InputFiles): Promise<TextFile[]> {
  return (await engine.run(files, "proposeQueries", [])).map(({ text }) => textFile(QUERY_FILE, text));
}

export async function proposeQueries() {
  const { id } = origin.value;
  isProposing.value = true;
  const proposals = await proposalsFor(inputs.value).catch(report);
  if (proposals && origin.value.id === id) addQueries(proposals);
  isProposing.value = false;
}
