import { createRequire } from "node:module";

interface Packages {
  "csv-parse/sync": typeof import("csv-parse/sync");
  "iconv-lite": typeof import("iconv-lite");
  "node:zlib": typeof import("node:zlib");
  saxes: typeof import("saxes");
}

/** Loads a package when a file first needs it. A plain table needs none, and the readers stay synchronous. */
export function lazy<Name extends keyof Packages>(name: Name): Packages[Name] {
  return createRequire(import.meta.url)(name);
}
