// Between the bytes of files, zipped or not, and their text.

import { strToU8, unzipSync, zipSync } from "fflate";
import { inflate } from "./inflate";
import { FormatError } from "./stored";
import type { TextFile } from "./workspace";

const MAX_BYTES = 100_000_000;

const tooLarge = () => new FormatError(`These files hold more than ${MAX_BYTES / 1_000_000} MB, which is the limit.`);

type Entry = [name: string, bytes: Uint8Array<ArrayBuffer>];

export function zip(files: TextFile[]): Uint8Array<ArrayBuffer> {
  return zipSync(Object.fromEntries(files.map(({ name, text }) => [name, strToU8(text)]))) as Uint8Array<ArrayBuffer>;
}

function unzip(bytes: Uint8Array, room: number): Entry[] {
  let size = 0;
  const entries = unzipSync(bytes, {
    filter({ name, originalSize, size: packedSize }) {
      if ((size += Math.max(originalSize, packedSize)) > room) throw tooLarge();
      // Folders, and what file managers add.
      return !/\/$|(^|\/)(\.[^./]|__MACOSX\/)/.test(name);
    },
  });
  return Object.entries(entries) as Entry[];
}

/** UTF-16 by its byte order mark, else UTF-8, else what Windows writes. */
export function decode(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder("utf-16le").decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** A workbook is a zip too, but one for the engine to read. */
function open(name: string, bytes: Uint8Array<ArrayBuffer>, room: number): Entry[] {
  const entries = bytes[0] === 0x50 && bytes[1] === 0x4b && (bytes[2] ?? 9) < 6 ? unzip(bytes, room) : undefined;
  return !entries || entries.some(([inner]) => inner === "xl/workbook.xml") ? [[name, bytes]] : entries;
}

/** The bytes of each file, with zips opened and gzipped files inflated. */
export async function readFiles(files: File[]): Promise<Entry[]> {
  const unpacked: Entry[] = [];
  let room = MAX_BYTES;
  for (const file of files) {
    if (file.size > room) throw tooLarge();
    try {
      const bytes = new Uint8Array(await file.arrayBuffer());
      for (const [name, packed] of open(file.name, bytes, room)) {
        const plain = packed[0] === 0x1f && packed[1] === 0x8b ? await inflate(packed, "gzip", room) : packed;
        if (!plain || (room -= plain.length) < 0) throw tooLarge();
        unpacked.push([name.replace(/\.gz$/, ""), plain as Entry[1]]);
      }
    } catch (error) {
      if (error instanceof FormatError) throw error;
      throw new FormatError(`${file.name} is damaged or cut short (${(error as Error).message}).`);
    }
  }
  return unpacked;
}
