// Completes the user's own names. The engine supplies them; this file only tells which kind belongs at the cursor.

import { insertCompletionText, pickedCompletion } from "@codemirror/autocomplete";
import type { Completion, CompletionContext, CompletionSource } from "@codemirror/autocomplete";
import type { Overview } from "obda-playground";
import { WELL_KNOWN, formatIri, type Prefixes } from "../terms";

type Syntax = "rq" | "ttl" | "obda";

/** Prefixes stand at the top of a file, and a large one is not searched to its end. */
const HEAD_CHARACTERS = 20_000;
const LINES_SEARCHED = 200;

const SQL_NAME = /"?[\p{L}\p{N}_]*$/u;
const RDF_NAME = /[?$]?[\p{L}\p{N}_:-]*$/u;

const DECLARATIONS: Record<Syntax, RegExp> = {
  rq: /\bprefix\s+([\w.-]*):\s*<([^>]*)>/gi,
  ttl: /\bprefix\s+([\w.-]*):\s*<([^>]*)>/gi,
  obda: /^[ \t]*([\w.-]*):[ \t]+(\S+)$/gm,
};

function columns({ tables }: Overview, only?: string): Completion[] {
  const owners = new Map<string, string[]>();
  const named = tables.filter(({ name }) => name === only);
  for (const table of named.length > 0 ? named : tables) {
    for (const { name } of table.columns) owners.set(name, [...(owners.get(name) ?? []), table.name]);
  }
  return [...owners].map(([label, names]) => ({ label, detail: `column of ${names.join(", ")}` }));
}

function sqlNames(overview: Overview, before: string): Completion[] {
  const qualifier = /("[^"]+"|\w+)\."?\w*$/.exec(before)?.[1];
  if (qualifier) return columns(overview, qualifier);
  return [...overview.tables.map(({ name }) => ({ label: name, detail: "table", boost: 1 })), ...columns(overview)];
}

/** Inserts the name, and above it the line that declares its prefix. */
function declaring(line: string): Completion["apply"] {
  return (view, completion, from, to) => {
    const top = /^(?:#.*\n)*/.exec(view.state.sliceDoc(0, Math.min(from, HEAD_CHARACTERS)))?.[0].length ?? 0;
    view.dispatch(
      { ...insertCompletionText(view.state, completion.label, from, to), annotations: pickedCompletion.of(completion) },
      { changes: { from: top, insert: line }, sequential: true },
    );
  };
}

function rdfNames(overview: Overview, syntax: Syntax, head: string): Completion[] {
  const declared: Prefixes = Object.fromEntries(
    [...head.matchAll(DECLARATIONS[syntax])].map((match) => match.slice(1)),
  );
  const known = { ...WELL_KNOWN, ...overview.prefixes, ...declared };
  const option = (label: string, detail: string): Completion => {
    const prefix = /^([\w.-]*):/.exec(label)?.[1];
    if (prefix === undefined || Object.hasOwn(declared, prefix) || syntax === "obda") return { label, detail };
    const name = `${prefix}: <${known[prefix]}>`;
    return { label, detail, apply: declaring(syntax === "rq" ? `PREFIX ${name}\n` : `@prefix ${name} .\n`) };
  };
  const nameOf = (iri: string) => {
    const name = formatIri(iri, declared);
    return name.startsWith("<") ? formatIri(iri, known) : name;
  };
  return [
    ...overview.terms.map(({ iri, kind, mapped }) => option(nameOf(iri), mapped === "no" ? `${kind}, unmapped` : kind)),
    ...Object.entries(known).map(([prefix, iri]) => ({ ...option(`${prefix}:`, iri), boost: -1 })),
  ];
}

function declarations({ prefixes }: Overview): Completion[] {
  return Object.entries({ ...WELL_KNOWN, ...prefixes }).map(([prefix, iri]) => ({ label: `${prefix}: <${iri}>` }));
}

/** In an .obda file, SQL runs from the keyword `source` to the next keyword. */
function isInSource({ state, pos }: CompletionContext): boolean {
  const last = state.doc.lineAt(pos).number;
  for (let number = last; number > Math.max(0, last - LINES_SEARCHED); number--) {
    const keyword = /^\s*(mappingId|target|source)\s/.exec(state.doc.line(number).text)?.[1];
    if (keyword) return keyword === "source";
  }
  return false;
}

function offer(context: CompletionContext, fileName: string, overview: Overview): [RegExp, Completion[]] | undefined {
  const { state, pos } = context;
  const before = state.sliceDoc(state.doc.lineAt(pos).from, pos).slice(-500);
  const syntax = fileName.slice(fileName.lastIndexOf(".") + 1);
  if (syntax === "sql" || (syntax === "obda" && isInSource(context))) {
    const isText = /--|'/.test(before.replace(/'[^']*'/g, ""));
    return isText ? undefined : [SQL_NAME, sqlNames(overview, before)];
  }
  if (syntax !== "rq" && syntax !== "ttl" && syntax !== "obda") return undefined;
  const isMapping = fileName.startsWith("mapping");
  if (isMapping && /\{"?\w*$/.test(before)) return [SQL_NAME, columns(overview)];
  const head = state.sliceDoc(0, HEAD_CHARACTERS);
  const open = before.replace(/<[^\s>]*>|"""[^]*?"""|"(?!"")[^"]*"/g, "");
  const inLongString = isMapping && state.sliceDoc(0, pos).split('"""').length % 2 === 0;
  if (open.includes('"') || inLongString)
    return isMapping ? [/[\p{L}\p{N}_]*$/u, sqlNames(overview, before)] : undefined;
  if (/#|<\S*$|^\s*mappingId/.test(open)) return undefined;
  if (/prefix\s+[\w:-]*$/i.test(before)) return [RDF_NAME, declarations(overview)];
  if (syntax === "rq" && /[?$]\w*$/.test(before)) {
    const others = `${head.slice(0, pos).replace(RDF_NAME, "")} ${head.slice(pos)}`;
    return [RDF_NAME, [...new Set(others.match(/[?$]\w+/g))].map((label) => ({ label, detail: "variable" }))];
  }
  // A short bare word is more often a keyword, such as `a`, than the start of a name.
  const word = RDF_NAME.exec(before)?.[0] ?? "";
  return context.explicit || word.includes(":") || word.length > 2
    ? [RDF_NAME, rdfNames(overview, syntax, head)]
    : undefined;
}

export function completeNames(fileName: string, currentOverview: () => Overview | undefined): CompletionSource {
  return (context) => {
    const overview = currentOverview();
    const [pattern, options] = (overview && offer(context, fileName, overview)) ?? [];
    const word = pattern && context.matchBefore(pattern);
    if (!word || !options || (!word.text && !context.explicit)) return null;
    // A finished name needs no list, which would take the Enter key for itself.
    const isFinished = options.some(({ label, apply }) => label === word.text && !apply) && !word.text.endsWith(":");
    return isFinished && !context.explicit ? null : { from: word.from, options };
  };
}
