import { InputError } from "../../base/errors.js";
import { LONGEST_HEARTBEAT_SECONDS } from "../network/heartbeat.js";
import type { Settings } from "./state.js";

const RANGES: Record<keyof Settings, [least: number, most: number]> = { heartbeat: [1, LONGEST_HEARTBEAT_SECONDS] };

/** Checks settings that came from outside. */
export function readSettings(value: unknown): Partial<Settings> {
  const entries = typeof value === "object" && value !== null && !Array.isArray(value) ? Object.entries(value) : [];
  if (entries.length === 0) throw new InputError('give the settings by name, as in {"heartbeat": 30}');
  for (const [name, given] of entries) {
    if (!Object.hasOwn(RANGES, name)) {
      throw new InputError(`"${name}" is not a setting; there is ${Object.keys(RANGES).join(", ")}`);
    }
    const [least, most] = RANGES[name as keyof Settings];
    if (typeof given !== "number" || !(given >= least && given <= most)) {
      throw new InputError(
        `${name}: must be a number of seconds from ${least} to ${most}, not ${JSON.stringify(given)}`,
      );
    }
  }
  return Object.fromEntries(entries);
}
