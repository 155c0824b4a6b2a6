import { INPUT_KINDS, inputFiles, type TextFile, type Workspace } from "./workspace";

/** All of the section, since its URL may hold the password too. The engine ignores it. */
const SOURCE_DECLARATION = /^[ \t]*\[SourceDeclaration\].*\n?(?:(?![ \t]*(?:\[\w+Declaration\]|mappingId\b)).*\n?)*/gm;

/** A workspace that may leave this browser: without the connection details of old `.obda` files. */
export function withoutSecrets(workspace: Workspace): Workspace {
  const clean = <File extends TextFile>(file: File) => ({ ...file, text: file.text.replace(SOURCE_DECLARATION, "") });
  const inputs = INPUT_KINDS.map((kind) => clean(workspace.inputs[kind])).map((input) =>
    input.more ? { ...input, more: input.more.map(clean) } : input,
  );
  return { ...workspace, inputs: inputFiles(inputs), queries: workspace.queries.map(clean) };
}
