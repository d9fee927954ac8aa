import { createRequire } from "node:module";

interface Packages {
  "csv-parse/sync": typeof import("csv-parse/sync");
  "iconv-lite": typeof import("iconv-lite");
  "node:zlib": typeof import("node:zlib");
  saxes: typeof import("saxes");
}

const load = createRequire(import.meta.url);

/** Loads a package when a file first needs it. A plain table needs none, and the readers stay synchronous. */
export function lazy<Name extends keyof Packages>(name: Name): Packages[Name] {
  return load(name);
}
