import { normalOf, pairKey, streamKey } from "../../../base/random.js";
import { meanDbmAt, rangeAt } from "../../../plan/radio.js";
import type { PathLoss } from "../../scenario.js";
import { clipped, fadeOf, MAX_SIGMAS } from "./fading.js";
import type { RadioModel } from "./model.js";

/**
 * Log-distance loss, with log-normal shadowing that is fixed for each pair. Links under `weakestDbm` are ignored,
 * unless fading can lift them over it.
 */
export function logDistance(
  radio: PathLoss,
  weakestDbm: number,
  seed: number,
): Pick<RadioModel, "reach" | "powerDbm" | "fading"> {
  const { shadowing, fading } = radio;
  const key = streamKey(seed, "shadowing");
  const shadow = (from: number, to: number): number => shadowing * clipped(normalOf(pairKey(key, from, to)));
  const keptDbm = weakestDbm - MAX_SIGMAS * (fading?.db ?? 0);
  return {
    reach: rangeAt(radio, keptDbm - MAX_SIGMAS * shadowing),
    powerDbm(metres, from, to) {
      const dbm = meanDbmAt(radio, Math.max(1, metres)) + (shadowing && shadow(from, to));
      return dbm >= keptDbm ? dbm : -Infinity;
    },
    fading: fading?.db ? { weakestDbm, fadeDb: fadeOf(fading, seed) } : undefined,
  };
}

/** What a radio with no path loss reports as the strength of every frame. */
const NOMINAL_DBM = -60;

export function withinReach(reach: number): Pick<RadioModel, "reach" | "powerDbm"> {
  return { reach, powerDbm: (metres) => (metres <= reach * (1 + 1e-12) ? NOMINAL_DBM : -Infinity) };
}
