import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const tree = dirname(dirname(fileURLToPath(import.meta.url)));

/** A path inside the package, whether this file runs as source or from `dist/`. */
export function packagePath(...parts: string[]): string {
  return join(basename(tree) === "dist" && import.meta.url.endsWith(".js") ? dirname(tree) : tree, ...parts);
}
