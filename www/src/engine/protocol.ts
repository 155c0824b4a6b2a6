import type { Diagnostic, Explanation, Validation } from "obda-playground";
import type { InputFiles, Settings } from "../workspace/workspace";
import type { Answers } from "./answers";

export interface Job {
  inputs: InputFiles;
  query: string;
  settings: Settings;
  validate: boolean;
}

/** A job on its way to the worker, without the inputs if the worker already has them. */
export type Request = Omit<Job, "inputs"> & { inputs?: InputFiles };

export interface Result extends Pick<Explanation, "steps" | "sql" | "prefixes"> {
  answers?: Answers;
  /** The CREATE VIEW statements, under the strategy that uses them. */
  views?: string;
}

export interface Outcome {
  inputDiagnostics: Diagnostic[];
  queryDiagnostics: Diagnostic[];
  /** Absent when the inputs do not load. */
  result?: Result;
  validation?: Validation;
  /** Why the engine died on this job. */
  crash?: string;
}

export type Reply =
  { type: "started" } | { type: "loaded" } | { type: "done"; outcome: Outcome } | { type: "crashed"; message: string };
