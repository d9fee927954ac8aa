/** The network's key file. No message here may quote its contents. */
import { randomBytes } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, format, parse } from "node:path";
import { InputError, messageOf } from "../../base/errors.js";
import type { Warn } from "../../base/model.js";

const KEY_BYTES = 16;
const HEADING = "picket-key 1";

/** site.yaml keeps its key in site.key. */
export function keyFileFor(scenarioFile: string): string {
  const { dir, name } = parse(scenarioFile);
  return format({ dir, name, ext: ".key" });
}

export function readKey(file: string, warn: Warn): Uint8Array {
  let text = "";
  try {
    const status = statSync(file);
    if (status.size < 1024) text = readFileSync(file, "latin1");
    if (process.platform !== "win32" && status.mode & 0o077) warn(`${file}: others can read this key; chmod 600 it`);
  } catch (error) {
    throw new InputError(`${file}: the network key cannot be read: ${messageOf(error)}`);
  }
  const digits = new RegExp(`^${HEADING}\\s+([0-9a-fA-F]{${2 * KEY_BYTES}})\\s*$`).exec(text)?.[1];
  if (!digits)
    throw new InputError(`${file}: is not a key file: "${HEADING}", then ${2 * KEY_BYTES} hexadecimal digits`);
  const key = Buffer.from(digits, "hex");
  if (key.every((byte) => byte === key[0])) throw new InputError(`${file}: the key is one byte repeated, so no secret`);
  return key;
}

/** Reads the network's key, first making a random one if the file does not exist. An existing file is never changed. */
export function obtainKey(file: string, warn: Warn): { key: Uint8Array; created: boolean } {
  let created = !existsSync(file);
  try {
    if (created) {
      mkdirSync(dirname(file), { recursive: true });
      const text = `${HEADING}\n${randomBytes(KEY_BYTES).toString("hex")}\n`;
      writeFileSync(file, text, { flag: "wx", mode: 0o600, flush: true });
    }
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (syscall === "write") rmSync(file, { force: true });
    // Another `picket flash` may have made it first; then both must use that one.
    if (code !== "EEXIST") throw new InputError(`${file}: the network key cannot be written: ${messageOf(error)}`);
    created = false;
  }
  return { key: readKey(file, warn), created };
}
