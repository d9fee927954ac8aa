import { readFileSync } from "node:fs";
import { packagePath } from "../../base/paths.js";

export const PROFILES = ["full", "tracker", "beacon"] as const;
export type Profile = (typeof PROFILES)[number];

export function isProfile(name: string): name is Profile {
  return (PROFILES as readonly string[]).includes(name);
}

/** A module that the package's build made: a firmware profile, or one of `assembly/planners/`. */
export function bundledModule(name: Profile | `planners/${string}`): Uint8Array {
  return readFileSync(packagePath("dist/wasm", `${name}.wasm`));
}
