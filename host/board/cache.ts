/** Compiler output, kept by a hash of all that went into it. No settings or keys ever come here. */
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join, resolve } from "node:path";

const KEEP_MS = 14 * 24 * 3600 * 1000;
const ENTRY = /^[0-9a-f]{32}(-\w{6})?$/;

let root: string | undefined;

function openRoot(): string {
  try {
    const { PICKET_CACHE, XDG_CACHE_HOME } = process.env;
    const folder = resolve(PICKET_CACHE || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "picket"), "boards");
    fs.mkdirSync(folder, { recursive: true });
    fs.accessSync(folder, fs.constants.W_OK);
    return folder;
  } catch {
    // With no home to write to, the cache lasts for this run.
    const folder = fs.mkdtempSync(join(tmpdir(), "picket-cache-"));
    process.once("exit", () => fs.rmSync(folder, { recursive: true, force: true }));
    return folder;
  }
}

function prune(folder: string): void {
  for (const name of fs.readdirSync(folder).filter((entry) => ENTRY.test(entry))) {
    const usedMs = fs.statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
    if (Date.now() - usedMs > KEEP_MS) fs.rmSync(join(folder, name), { recursive: true, force: true });
  }
}

/** A digest of the C sources, headers and linker scripts under a folder. */
export function sourceDigest(folder: string): string {
  const hash = createHash("sha256");
  for (const name of fs.readdirSync(folder, { recursive: true, encoding: "utf8" }).sort()) {
    if (/\.(c|h|ld)$/.test(name)) hash.update(`${name}\0`).update(fs.readFileSync(join(folder, name)));
  }
  return hash.digest("hex");
}

/** The folder that `fill` made for these inputs, now or earlier. It appears whole or not at all. */
export async function cached(inputs: unknown[], fill: (folder: string) => Promise<void>): Promise<string> {
  root ??= openRoot();
  const entry = join(root, createHash("sha256").update(JSON.stringify(inputs)).digest("hex").slice(0, 32));
  if (fs.existsSync(entry)) {
    fs.utimesSync(entry, new Date(), new Date());
    return entry;
  }
  const draft = fs.mkdtempSync(`${entry}-`);
  try {
    await fill(draft);
    fs.renameSync(draft, entry);
  } catch (error) {
    // Another process may have made the same entry meanwhile.
    if (!fs.existsSync(entry)) throw error;
  } finally {
    fs.rmSync(draft, { recursive: true, force: true });
  }
  prune(root);
  return entry;
}
