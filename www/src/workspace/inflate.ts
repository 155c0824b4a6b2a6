/** Gives nothing as soon as the output passes the limit: a few bytes can inflate a thousandfold. */
export async function inflate(packed: Uint8Array<ArrayBuffer>, format: CompressionFormat, limit: number) {
  const reader = new Blob([packed]).stream().pipeThrough(new DecompressionStream(format)).getReader();
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    chunks.push(read.value);
    if ((size += read.value.length) > limit) return void (await reader.cancel());
  }
  return new Uint8Array(await new Blob(chunks).arrayBuffer());
}
