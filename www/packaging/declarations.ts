import ts from "typescript";

/** `Engine` has a `[Symbol.dispose]`, which a project's own `lib` may not know. */
const DISPOSABLE = '/// <reference lib="esnext.disposable" />\n';

/** What `init` returns lists every raw export of the wasm. Only its memory is of use to a caller. */
function isRawExport(node: ts.Node): boolean {
  const { parent } = node;
  if (!ts.isPropertySignature(node) || !ts.isInterfaceDeclaration(parent)) return false;
  return parent.name.text === "InitOutput" && node.name.getText() !== "memory";
}

/** The declarations of wasm-bindgen as users get them: without the raw exports, and with `unknown` for any `any`. */
export function publicDeclarations(generated: string): string {
  const edits: { start: number; end: number; text: string }[] = [];
  const visit = (node: ts.Node) => {
    const { end } = node;
    if (isRawExport(node)) edits.push({ start: node.getFullStart(), end, text: "" });
    else if (node.kind === ts.SyntaxKind.AnyKeyword) edits.push({ start: node.getStart(), end, text: "unknown" });
    else node.forEachChild(visit);
  };
  ts.createSourceFile("generated.d.ts", generated, ts.ScriptTarget.Latest, true).forEachChild(visit);
  const edited = edits.reduceRight(
    (all, { start, end, text }) => all.slice(0, start) + text + all.slice(end),
    generated,
  );
  return edited.startsWith(DISPOSABLE) ? edited : DISPOSABLE + edited;
}
