import { randomUUID } from "node:crypto";
import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { InputError, messageOf } from "./errors.js";

/** Writes a file whole or not at all: the bytes go to a `.partial` name, which is renamed once they are on disk. */
export function writeWhole(file: string, content: string | Uint8Array, mode?: number): void {
  // Not the process id: containers that share a folder often have the same one.
  const partial = `${file}.${randomUUID().slice(0, 8)}.partial`;
  let opened = false;
  try {
    mkdirSync(dirname(file), { recursive: true });
    opened = true;
    writeFileSync(partial, content, { mode, flush: true });
    renameSync(partial, file);
  } catch (error) {
    if (opened) rmSync(partial, { force: true });
    throw new InputError(`${file}: cannot be written: ${messageOf(error)}`);
  }
}
