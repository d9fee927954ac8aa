// The station's data folder: one station at a time, and its token.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError, messageOf } from "../../base/errors.js";
import { writeWhole } from "../../base/write-whole.js";

const TOKEN_BYTES = 24;
const SHORTEST_TOKEN = 16;

/** Where the system has no names that go with their process, a socket's file that nobody answers on is removed. */
async function lockAddress(name: string): Promise<string> {
  if (process.platform === "linux") return `\0${name}`;
  if (process.platform === "win32") return `\\\\.\\pipe\\${name}`;
  const file = join(tmpdir(), name);
  const probe = connect(file);
  await once(probe, "connect").catch(() => rmSync(file, { force: true }));
  probe.destroy();
  return file;
}

/**
 * Makes the folder and keeps other stations out of it, until the function that it gives is called. The lock is a
 * listening socket, which ends with the process however that ends. A file would outlive a kill or a power cut.
 */
export async function claimFolder(folder: string): Promise<() => void> {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw new InputError(`${folder}: cannot be made a data folder: ${messageOf(error)}`);
  }
  const { dev, ino } = statSync(folder, { bigint: true });
  const lock = createServer((socket) => socket.destroy()).unref();
  await once(lock.listen(await lockAddress(`picket-station-${dev}-${ino}`)), "listening").catch((error) => {
    const cause = error.code === "EADDRINUSE" ? "is in use by another station" : `cannot be locked: ${error.message}`;
    throw new InputError(`${folder}: ${cause}`);
  });
  return () => void lock.close();
}

/** Reads the token, which is made if there is none. */
export function obtainToken(file: string): string {
  if (!existsSync(file)) writeWhole(file, randomBytes(TOKEN_BYTES).toString("hex"), 0o600);
  let token: string;
  try {
    token = readFileSync(file, "utf8").trim();
  } catch (error) {
    throw new InputError(`${file}: cannot be read: ${messageOf(error)}`);
  }
  if (token.length >= SHORTEST_TOKEN && /^[!-~]+$/.test(token)) return token;
  throw new InputError(
    `${file}: must hold at least ${SHORTEST_TOKEN} ASCII characters and no space; delete it to have a new token made`,
  );
}
