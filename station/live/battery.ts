// What a node's heartbeats say of its battery.
import { DAY_SECONDS } from "../../base/time.js";
import { rounded } from "../decoder.js";
import type { NodeState } from "./state.js";

/** Charge comes in steps of 1/255, and a cell's voltage wanders with the weather. A lesser fall shows no rate. */
const LEAST_FALL = 0.03;
/** A shorter fall, such as that of a drive under way, raises no alert by itself. */
const LEAST_TREND_SECONDS = 3600;
/** A rise of this much is a new battery. */
const NEW_BATTERY_RISE = 0.1;
/** A battery is low under either of the first two, and sound again over both of the others. */
const LOW = { charge: 0.2, days: 7 };
const SOUND = { charge: 0.25, days: 10 };

type Forecast = Pick<NodeState, "battery" | "daysLeft">;

/** The charge is taken to go on falling at its mean rate since the battery was first heard of. */
export function forecast({ battery, charge: before }: NodeState, charge: number, t: number): Forecast {
  if (!battery || charge - (before ?? 1) >= NEW_BATTERY_RISE) return { battery: { since: t, charge }, daysLeft: null };
  const fall = battery.charge - charge;
  if (fall < LEAST_FALL || t <= battery.since) return { battery, daysLeft: null };
  return { battery, daysLeft: rounded(((charge / fall) * (t - battery.since)) / DAY_SECONDS) };
}

export function isLow({ charge, daysLeft, battery, lastHeard }: NodeState, wasLow: boolean): boolean {
  const limit = wasLow ? SOUND : LOW;
  const isTrend = lastHeard - (battery?.since ?? Infinity) >= LEAST_TREND_SECONDS;
  return (charge ?? 1) < limit.charge || (isTrend && (daysLeft ?? Infinity) < limit.days);
}

export function lowBatteryText({ id, charge, daysLeft }: NodeState): string {
  const state = `The battery of node ${id} is at ${Math.round(100 * (charge ?? 0))}%`;
  if (daysLeft === null) return `${state}; it is too early to tell its days left`;
  return `${state}, with ${daysLeft < 1.5 ? "a day or less" : `about ${Math.round(daysLeft)} days`} left`;
}
