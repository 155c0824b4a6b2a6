// Prints the package's declarations with a line for each member, so that a compatible addition changes no old line.
// Comments, the order of the declarations and the names of parameters are no part of the API.

import { importTool } from "./support.mjs";

const { default: ts } = await importTool("typescript");

const printer = ts.createPrinter({ removeComments: true });

function textOf(node) {
  return printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()).replace(/\s+/g, " ");
}

const alternatives = (type) => (ts.isUnionTypeNode(type) ? [...type.types] : [type]);

/** A line for each member of a union, for a place where it may get more. */
const openType = (subject, type) => alternatives(type).map((member) => `${subject}: ${textOf(member)}`);

/** A result may get more names in a union of names. Any other widening, as with `| undefined`, breaks its readers. */
function resultType(subject, type) {
  const isName = (member) => ts.isLiteralTypeNode(member) && ts.isStringLiteral(member.literal);
  return alternatives(type).every(isName) ? openType(subject, type) : [`${subject}: ${textOf(type)}`];
}

const isRequired = (member) => !member.questionToken && !member.dotDotDotToken;

function signature(name, node) {
  const lines = [`${name}() requires ${node.parameters.filter(isRequired).length}`];
  for (const [index, parameter] of node.parameters.entries()) {
    lines.push(...openType(`${name}() parameter ${index + 1}`, parameter.type));
  }
  if (node.type) lines.push(...resultType(`${name}() returns`, node.type));
  return lines;
}

/** The names of the types that a program passes in: those of parameters, and all within them. */
function inputTypes(file) {
  const names = new Set();
  const visit = (node, isInput) => {
    if (isInput && ts.isTypeReferenceNode(node) && !names.has(textOf(node.typeName))) {
      const name = textOf(node.typeName);
      names.add(name);
      const declaration = file.statements.find((statement) => statement.name?.text === name);
      if (declaration) visit(declaration, true);
    }
    ts.forEachChild(node, (child) => visit(child, isInput || ts.isParameter(node)));
  };
  visit(file, false);
  return names;
}

function member(owner, node, isInput) {
  if (ts.isConstructorDeclaration(node)) return signature(`${owner}.constructor`, node);
  const modifiers = (node.modifiers ?? []).map((modifier) => ` (${textOf(modifier)})`).join("");
  const name = `${owner}.${textOf(node.name)}${node.questionToken ? "?" : ""}${modifiers}`;
  if (node.parameters) return signature(name, node);
  return isInput ? openType(name, node.type) : resultType(name, node.type);
}

function classOrInterface(name, node, isInput) {
  const lines = [`${name} is ${ts.isClassDeclaration(node) ? "a class" : "an interface"}`];
  for (const clause of node.heritageClauses ?? []) {
    lines.push(...clause.types.map((parent) => `${name} extends ${textOf(parent)}`));
  }
  lines.push(...node.members.flatMap((child) => member(name, child, isInput)));
  // The required fields of an input share a line, since one more is a break.
  if (isInput) {
    const required = node.members.filter(isRequired).map((field) => textOf(field.name));
    lines.push(`${name} requires ${required.sort().join(", ") || "nothing"}`);
  }
  return lines;
}

function declaration(node, inputs) {
  const flags = ts.getCombinedModifierFlags(node);
  if (!(flags & ts.ModifierFlags.Export)) return [];
  const name = flags & ts.ModifierFlags.Default ? "default" : node.name?.text;
  if (ts.isFunctionDeclaration(node)) return signature(name, node);
  if (ts.isTypeAliasDeclaration(node)) {
    return inputs.has(name) ? openType(name, node.type) : resultType(name, node.type);
  }
  if (ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node)) {
    return classOrInterface(name, node, inputs.has(name));
  }
  throw new Error(`This kind of declaration cannot be printed: ${textOf(node)}`);
}

/** The sorted lines for the text of a `.d.ts` file, the package's entries, and the names that its module exports. */
export function members({ declarations, entries = [], exported = [] }) {
  const file = ts.createSourceFile("api.d.ts", declarations, ts.ScriptTarget.Latest, true);
  const inputs = inputTypes(file);
  return [
    ...entries.map((entry) => `${entry} is an entry`),
    ...exported.map((name) => `${name} is exported`),
    ...file.statements.flatMap((statement) => declaration(statement, inputs)),
  ].sort();
}
