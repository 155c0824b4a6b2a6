// The Rust engine, and the calls that the page makes on it.

import init, { Engine, recognize, rules } from "obda-playground";
import type { Diagnostic, Format, Inputs, ObdaError, Options, SourceFile, StepId } from "obda-playground";
import { packAnswers } from "../answers/table";
import { Refusal } from "../workers/protocol";
import { serve } from "../workers/serve";
import { INPUT_KINDS, allFiles, type InputFiles } from "../workspace/workspace";

let loaded: { engine: Engine; warnings: Diagnostic[] } | undefined;

/** Any exception but the engine's own means that the wasm instance is dead. */
function refusing<Value>(action: () => Value): Value {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof Error) || error.name !== "ObdaError") throw error;
    throw new Refusal(error.message, (error as ObdaError).diagnostics);
  }
}

function ask<Value>(question: (engine: Engine) => Value): Value {
  if (!loaded) throw new Error("No inputs are loaded.");
  const { engine } = loaded;
  return refusing(() => question(engine));
}

function load(files: InputFiles) {
  const inputs: Inputs = { sourceDialect: files.mapping.sourceDialect };
  for (const kind of INPUT_KINDS) {
    inputs[kind] = allFiles(files[kind])
      .filter(({ text }) => text.trim())
      .map(({ name, text }) => ({ name, content: text }));
  }
  const engine = refusing(() => new Engine(inputs));
  loaded?.engine.free();
  loaded = { engine, warnings: engine.diagnostics() };
}

function viewsFor(options: Options) {
  return options.strategy === "views" ? ask((engine) => engine.views(options)) : undefined;
}

function explain(query: string, options: Options) {
  const { answers, ...explanation } = ask((engine) => engine.explain(query, options));
  let views;
  try {
    if (explanation.sql !== undefined) views = viewsFor(options);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    explanation.diagnostics.push(...error.diagnostics);
  }
  const inferredSchema = loaded?.engine.inferredSchema();
  return {
    ...explanation,
    views,
    inferredSchema,
    answers: answers && packAnswers(answers),
    warnings: loaded?.warnings ?? [],
  };
}

function runStep(query: string, step: StepId, options: Options) {
  const since = performance.now();
  const results = ask((engine) => engine.runStep(query, step, options));
  return { milliseconds: performance.now() - since, answers: packAnswers(results) };
}

function translateForPostgres(query: string, settings: Options) {
  const options: Options = { ...settings, dialect: "postgresql" };
  return {
    views: viewsFor(options),
    plain: ask((engine) => engine.translate(query, options)).sql,
    withKinds: ask((engine) => engine.translate(query, { ...options, kinds: true })),
  };
}

const operations = {
  start: async () => void (await init()),
  load,
  explain,
  runStep,
  translateForPostgres,
  rules,
  recognize: (files: SourceFile[]) => refusing(() => recognize(files)),
  proposeQueries: () => ask((engine) => engine.proposeQueries()),
  overview: (options: Options) => ask((engine) => engine.overview(options)),
  validate: () => ask((engine) => engine.validate()),
  dump: () => ask((engine) => engine.dump("postgresql")),
  materialize: (options: Options) => ask((engine) => engine.materialize("turtle", options)),
  queryAs: (query: string, format: Format, options: Options) => ask((engine) => engine.queryAs(query, format, options)),
  whyAnswer: (query: string, row: number, options: Options) => ask((engine) => engine.whyAnswer(query, row, options)),
  whyEmpty: (query: string, options: Options) => ask((engine) => engine.whyEmpty(query, options)),
  inferredAnswers: (query: string, options: Options) =>
    Uint32Array.from(ask((engine) => engine.inferredAnswers(query, options))),
  select: (sql: string, offset: number, limit: number) => ask((engine) => engine.select(sql, offset, limit)),
  mappingTriples: (mapping: number, limit: number) =>
    packAnswers(ask((engine) => engine.mappingTriples(mapping, limit))),
};

export type EngineOperations = typeof operations;

serve(operations);
