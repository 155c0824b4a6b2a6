// A workspace as the fragment of a link: `#v2=`, then base64url of zlib of the JSON of `StoredWorkspace`.
// Links outlive the page that made them, so a change of format takes a new version and the old readers stay.
// Version 1 lacks the title, the console and the rules that are off. Version 3 adds the source dialect.

import { formatNumber } from "../format";
import { inflate } from "./inflate";
import { FormatError, hasSourceDialect, limitQueries, readStored, toStored, type Titled } from "./stored";

const VERSIONS = ["1", "2", "3"];
const MAX_LINK_CHARACTERS = 64_000;
const MAX_CONTENT_BYTES = 4_000_000;
const CONTENT_LIMIT = `${MAX_CONTENT_BYTES / 1_000_000} MB`;

export async function writeFragment(content: Titled): Promise<string> {
  const json = new Blob([JSON.stringify(toStored(content))]);
  if (json.size > MAX_CONTENT_BYTES) throw tooLarge(`it holds more than ${CONTENT_LIMIT} of text`);
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const payload = toBase64Url(new Uint8Array(packed));
  if (payload.length > MAX_LINK_CHARACTERS) {
    throw tooLarge(
      `it needs ${formatNumber(payload.length)} characters, and the limit is ${formatNumber(MAX_LINK_CHARACTERS)}`,
    );
  }
  return `#v${hasSourceDialect(content) ? 3 : 2}=${payload}`;
}

function tooLarge(cause: string): FormatError {
  return new FormatError(`This workspace is too large for a link: ${cause}.`);
}

/** Gives nothing for a fragment that is not meant as a workspace. */
export async function readFragment(fragment: string): Promise<Titled | undefined> {
  const [, version, payload = ""] = /^#v(\d+)=(.*)$/.exec(fragment) ?? [];
  if (version === undefined) return undefined;
  if (!VERSIONS.includes(version)) throw new FormatError("This link comes from a newer version of the playground.");
  try {
    const json = await inflate(fromBase64Url(payload), "deflate", MAX_CONTENT_BYTES);
    if (!json) throw new FormatError(`This link is too large to open: it expands to more than ${CONTENT_LIMIT}.`);
    const content = readStored(JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(json)));
    limitQueries(content.workspace.queries);
    return content;
  } catch (error) {
    if (error instanceof FormatError) throw error;
    throw new FormatError("This link is damaged. It may have been cut short when it was copied.");
  }
}

function toBase64Url(bytes: Uint8Array): string {
  const binary = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  return btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

function fromBase64Url(text: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (byte) => byte.charCodeAt(0));
}
