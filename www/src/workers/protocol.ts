import type { Diagnostic } from "obda-playground";

export type Operations = Record<string, (...args: never[]) => unknown>;

export type Output<Operation extends Operations[string]> = Awaited<ReturnType<Operation>>;

export interface Request {
  name: string;
  args: unknown[];
}

export type Reply =
  | { type: "value"; value: unknown }
  | { type: "refusal"; message: string; diagnostics: Diagnostic[] }
  | { type: "crash"; message: string };

/** The input is at fault, and the worker is well. */
export class Refusal extends Error {
  readonly diagnostics: Diagnostic[];

  constructor(message: string, diagnostics: Diagnostic[] = []) {
    super(message);
    this.diagnostics = diagnostics;
  }
}

export class Cancellation extends Error {
  constructor() {
    super("Cancelled.");
  }
}
