// A workspace as the fragment of a link: `#v1=`, then base64url of zlib of the JSON of `Version1`.
// Links outlive the page that made them, so a change of format takes a new version and the old readers stay.

import { formatNumber } from "../format";
import { INPUT_KINDS, SETTING_LABELS, inputFiles, textFile } from "./workspace";
import type { Settings, TextFile, Workspace } from "./workspace";

interface Version1 {
  files: TextFile[];
  queries: TextFile[];
  activeQuery: number;
  settings: Settings;
}

const MAX_LINK_CHARACTERS = 64_000;
/** A short link can inflate a thousandfold, so inflation stops here. */
const MAX_CONTENT_BYTES = 4_000_000;
const MAX_QUERIES = 200;
const CONTENT_LIMIT = `${MAX_CONTENT_BYTES / 1_000_000} MB`;

/** Its message is meant for the user. */
export class LinkError extends Error {}

const damaged = () => new LinkError("This link is damaged. It may have been cut short when it was copied.");

export async function writeFragment({ inputs, queries, activeQuery, settings }: Workspace): Promise<string> {
  const content: Version1 = { files: INPUT_KINDS.map((kind) => inputs[kind]), queries, activeQuery, settings };
  const json = new Blob([JSON.stringify(content)]);
  if (json.size > MAX_CONTENT_BYTES) throw tooLarge(`it holds more than ${CONTENT_LIMIT} of text`);
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const payload = toBase64Url(new Uint8Array(packed));
  if (payload.length > MAX_LINK_CHARACTERS) {
    throw tooLarge(
      `it needs ${formatNumber(payload.length)} characters, and the limit is ${formatNumber(MAX_LINK_CHARACTERS)}`,
    );
  }
  return `#v1=${payload}`;
}

function tooLarge(cause: string): LinkError {
  return new LinkError(`This workspace is too large for a link: ${cause}. Try it with fewer rows.`);
}

/** Gives nothing for a fragment that is not meant as a workspace. */
export async function readFragment(fragment: string): Promise<Workspace | undefined> {
  const [, version, payload = ""] = /^#v(\d+)=(.*)$/.exec(fragment) ?? [];
  if (version === undefined) return undefined;
  if (version !== "1") throw new LinkError("This link comes from a newer version of the playground.");
  try {
    return readVersion1(JSON.parse(await inflate(fromBase64Url(payload))));
  } catch (error) {
    throw error instanceof LinkError ? error : damaged();
  }
}

function inflate(packed: Uint8Array<ArrayBuffer>): Promise<string> {
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      size += chunk.length;
      if (size > MAX_CONTENT_BYTES) {
        throw new LinkError(`This link is too large to open: it expands to more than ${CONTENT_LIMIT}.`);
      }
      controller.enqueue(chunk);
    },
  });
  return readText(new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit));
}

/** `Response.text()` would replace the stream's error with one of its own. */
async function readText(stream: ReadableStream<Uint8Array>): Promise<string> {
  const reader = stream.getReader();
  const decoder = new TextDecoder("utf-8", { fatal: true });
  let text = "";
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    text += decoder.decode(read.value, { stream: true });
  }
  return text + decoder.decode();
}

function readVersion1(json: unknown): Workspace {
  const content = fields(json);
  const queries = readFiles(content.queries);
  const { activeQuery } = content;
  if (typeof activeQuery !== "number" || !queries[activeQuery] || queries.length > MAX_QUERIES) throw damaged();
  const settings = fields(content.settings);
  return {
    inputs: inputFiles(readFiles(content.files)),
    queries,
    activeQuery,
    settings: {
      reasoning: readChoice(settings.reasoning, SETTING_LABELS.reasoning),
      strategy: readChoice(settings.strategy, SETTING_LABELS.strategy),
      dialect: readChoice(settings.dialect, SETTING_LABELS.dialect),
    },
  };
}

function fields(json: unknown): Record<string, unknown> {
  if (typeof json !== "object" || json === null) throw damaged();
  return json as Record<string, unknown>;
}

function readFiles(json: unknown): TextFile[] {
  if (!Array.isArray(json)) throw damaged();
  return json.map(fields).map(({ name, text }) => {
    if (typeof name !== "string" || typeof text !== "string") throw damaged();
    return textFile(name, text);
  });
}

function readChoice<Choice extends string>(json: unknown, choices: Record<Choice, string>): Choice {
  if (typeof json !== "string" || !Object.hasOwn(choices, json)) throw damaged();
  return json as Choice;
}

function toBase64Url(bytes: Uint8Array): string {
  const binary = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  return btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

function fromBase64Url(text: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (byte) => byte.charCodeAt(0));
}
