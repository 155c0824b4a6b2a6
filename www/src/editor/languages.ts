// Tokens for colour only. The engine does all the parsing.

import { StreamLanguage, type Language } from "@codemirror/language";
import { simpleMode } from "@codemirror/legacy-modes/mode/simple-mode";
import { xml } from "@codemirror/legacy-modes/mode/xml";
import { tagHighlighter, tags } from "@lezer/highlight";
import type { Notation } from "obda-playground";

type States = Parameters<typeof simpleMode>[0];

function keywords(words: string) {
  return { regex: new RegExp(`(?:${words.trim().split(/\s+/).join("|")})\\b`, "i"), token: "keyword" };
}

function language(states: States, lineComment: string): Language {
  return StreamLanguage.define({ ...simpleMode(states), languageData: { commentTokens: { line: lineComment } } });
}

const number = { regex: /\d+(?:\.\d+)?(?:e[+-]?\d+)?/i, token: "number" };
/** Takes a word whole, so that no keyword is found in its tail. */
const word = { regex: /\w+/, token: null };
const variable = { regex: /[?$][\w\u00c0-\uffff]+/, token: "variableName" };
const iri = { regex: /<[^\s<>"]+>/, token: "typeName" };
const prefixedName = { regex: /(?:[a-z_][\w-]*)?:(?:\.?[\w\u00c0-\uffff%/#-])*/i, token: "typeName" };
const quoted = { regex: /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/, token: "string" };

const terms = [iri, quoted, prefixedName, number, { regex: /a\b|@[a-zA-Z-]+/, token: "keyword" }];

function rdfLanguage(words: string): Language {
  const longString = (quotes: string) => [
    { regex: new RegExp(quotes), token: "string", next: "start" },
    { regex: /\\.|[^"'\\]+|./, token: "string" },
  ];
  const start = [
    { regex: /#.*/, token: "comment" },
    { regex: /"""/, token: "string", next: "doubleQuoted" },
    { regex: /'''/, token: "string", next: "singleQuoted" },
    variable,
    ...terms,
    keywords(words),
    word,
  ];
  return language({ start, doubleQuoted: longString('"""'), singleQuoted: longString("'''") }, "#");
}

const turtle = rdfLanguage("prefix base true false");

const sparql = rdfLanguage(`
  prefix base select construct describe ask distinct reduced from named where optional union minus graph service
  filter bind values undef as not exists in group by having order asc desc limit offset true false`);

const sqlRules = [
  { regex: /--.*/, token: "comment" },
  { regex: /'(?:[^']|'')*'/, token: "string" },
  { regex: /"[^"]*"|`[^`]*`/, token: null },
  keywords(`
    select distinct from where join inner left right full outer cross on using union all except intersect with as
    group by having order asc desc nulls first last limit offset case when then else end cast collate and or not
    null is in like between exists true false create alter add table view index insert into values copy primary
    foreign key references unique constraint check default recursive over partition try_cast div glob regexp rlike`),
  number,
  word,
];

const sql = language(
  {
    start: [{ regex: /\/\*/, token: "comment", next: "comment" }, ...sqlRules],
    comment: [
      { regex: /.*?\*\//, token: "comment", next: "start" },
      { regex: /.+/, token: "comment" },
    ],
  },
  "--",
);

const obdaLines = [
  { sol: true, regex: /\s*;.*/, token: "comment" },
  { sol: true, regex: /\s*(?:\[\w+\].*|\]\])/, token: "meta", next: "start" },
  { sol: true, regex: /\s*mappingId\b/, token: "meta", next: "id" },
  { sol: true, regex: /\s*target\b/, token: "meta", next: "target" },
  { sol: true, regex: /\s*source\b/, token: "meta", next: "source" },
];

const obda = language(
  {
    start: [...obdaLines, { ...prefixedName, sol: true }, { regex: /.+/, token: null }],
    id: [...obdaLines, { regex: /.+/, token: "strong" }],
    target: [...obdaLines, { regex: /\{[^}]*\}/, token: "variableName" }, ...terms, word],
    source: [...obdaLines, ...sqlRules],
  },
  ";",
);

/** The engine's own notations: operator trees, Datalog and lists of axioms. */
const algebra = language(
  { start: [variable, iri, quoted, { regex: /:[-=]/, token: null }, prefixedName, number, word] },
  "%",
);

const BY_EXTENSION: Record<string, Language> = { sql, obda, rq: sparql, ttl: turtle, rdf: StreamLanguage.define(xml) };

export function languageOfFile(name: string): Language {
  return BY_EXTENSION[name.slice(name.lastIndexOf(".") + 1)] ?? turtle;
}

export function languageOfNotation(notation: Notation): Language {
  return notation === "sql" ? sql : algebra;
}

export const highlighter = tagHighlighter([
  { tag: tags.keyword, class: "token-keyword" },
  { tag: [tags.typeName, tags.tagName], class: "token-name" },
  { tag: [tags.variableName, tags.attributeName], class: "token-variable" },
  { tag: [tags.string, tags.number], class: "token-literal" },
  { tag: tags.comment, class: "token-comment" },
  { tag: tags.meta, class: "token-meta" },
  { tag: tags.strong, class: "token-strong" },
]);
