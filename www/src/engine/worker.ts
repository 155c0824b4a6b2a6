import init, { Engine, type Diagnostic, type Inputs, type ObdaError, type Validation } from "obda-playground";
import { INPUT_KINDS, type InputFiles } from "../workspace/workspace";
import { packAnswers } from "./answers";
import type { Outcome, Reply, Request } from "./protocol";

interface Session {
  /** Absent when the inputs are refused. */
  engine?: Engine;
  diagnostics: Diagnostic[];
  validation?: Validation;
}

const started = init();
let session: Session = { diagnostics: [] };

function reply(message: Reply) {
  postMessage(message);
}

/** Turns a refusal into diagnostics. Any other exception means that the instance is dead, and goes on up. */
function attempt<Value>(action: () => Value, diagnostics: Diagnostic[]): Value | undefined {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof Error) || error.name !== "ObdaError") throw error;
    diagnostics.push(...(error as ObdaError).diagnostics);
    return undefined;
  }
}

function load(files: InputFiles): Session {
  const inputs: Inputs = {};
  for (const kind of INPUT_KINDS) {
    const { name, text } = files[kind];
    if (text.trim()) inputs[kind] = [{ name, content: text }];
  }
  const refusals: Diagnostic[] = [];
  const engine = attempt(() => new Engine(inputs), refusals);
  return { engine, diagnostics: engine?.diagnostics() ?? refusals };
}

function run({ query, settings, validate }: Request): Outcome {
  const { engine } = session;
  const inputDiagnostics = [...session.diagnostics];
  if (!engine) return { inputDiagnostics, queryDiagnostics: [] };

  const { steps, sql, answers, prefixes, diagnostics } = engine.explain(query, settings);
  const usesViews = settings.strategy === "views" && sql !== undefined;
  const views = usesViews ? attempt(() => engine.views(settings), diagnostics) : undefined;
  if (validate) session.validation ??= attempt(() => engine.validate(), inputDiagnostics);
  return {
    inputDiagnostics,
    queryDiagnostics: diagnostics,
    result: { steps, sql, prefixes, views, answers: answers && packAnswers(answers) },
    validation: validate ? session.validation : undefined,
  };
}

addEventListener("message", async ({ data: request }: MessageEvent<Request>) => {
  try {
    await started;
    reply({ type: "started" });
    if (request.inputs) {
      session.engine?.free();
      session = load(request.inputs);
      reply({ type: "loaded" });
    }
    reply({ type: "done", outcome: run(request) });
  } catch (error) {
    reply({ type: "crashed", message: String(error) });
  }
});
