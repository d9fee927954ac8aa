import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { InputError, messageOf } from "../../base/errors.js";
import { lazy } from "./lazy.js";
import { LIMITS, overLimit } from "./limits.js";

const CAUSES: Record<string, string> = {
  ENOENT: "no such file",
  ENOTDIR: "no such file",
  EISDIR: "is a folder, not a file",
  EACCES: "cannot be read: permission denied",
};

/** A pipe has no size to check beforehand, so the limit is also kept while reading. */
function readBounded(file: string, descriptor: number): Buffer {
  const { size } = fstatSync(descriptor);
  const chunks: Buffer[] = [];
  let total = 0;
  let chunk = Buffer.alloc(0);
  while (Math.max(size, total) <= LIMITS.bytes) {
    if (chunk.length === 0) chunk = Buffer.allocUnsafe(Math.max(size - total, 2 ** 16));
    const count = readSync(descriptor, chunk);
    if (count === 0) return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
    chunks.push(chunk.subarray(0, count));
    chunk = chunk.subarray(count);
    total += count;
  }
  throw overLimit(file, "bytes");
}

/** Unpacks at most `room` bytes, whatever size the data claims to have. */
export function unpack(file: string, method: "gunzipSync" | "inflateRawSync", packed: Buffer, room: number): Buffer {
  try {
    return lazy("node:zlib")[method](packed, { maxOutputLength: Math.max(room, 1) });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE") throw overLimit(file, "bytes");
    throw new InputError(`${file}: the compressed data is damaged: ${messageOf(error)}`);
  }
}

/** A file's bytes, with gzip undone. */
export function readBytes(file: string): Buffer {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, "r");
    const bytes = readBounded(file, descriptor);
    return bytes[0] === 0x1f && bytes[1] === 0x8b ? unpack(file, "gunzipSync", bytes, LIMITS.bytes) : bytes;
  } catch (error) {
    if (error instanceof InputError) throw error;
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? `cannot be read: ${messageOf(error)}`;
    throw new InputError(`${file}: ${cause}`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
