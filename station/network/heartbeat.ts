import type { Deployment } from "../deployment.js";
import { Load } from "./load.js";
import { barrierReports, heartbeats } from "./traffic.js";

export const USUAL_HEARTBEAT_SECONDS = 60;
/** The firmware takes no longer period. */
export const LONGEST_HEARTBEAT_SECONDS = 1800;
/** Of a node's duty cycle. The rest is kept for repeats, repairs and the reports of targets. */
const PLANNED_DUTY_SHARE = 0.5;

/** The fewest whole seconds, from `least` on, for which `fits` holds. Nothing if even the longest period is too short. */
export function shortestHeartbeat(least: number, fits: (seconds: number) => boolean): number | undefined {
  if (!fits(LONGEST_HEARTBEAT_SECONDS)) return undefined;
  let [low, high] = [Math.ceil(least), LONGEST_HEARTBEAT_SECONDS];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (fits(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The period of heartbeats: the user's own, or else one that leaves the busiest node room in its duty cycle. */
export function heartbeatFor(deployment: Deployment): number {
  const { network, radio, gateway } = deployment;
  if (!network.fitHeartbeat || radio.dutyCycle === 1 || gateway === undefined) return network.heartbeat;
  const load = new Load(deployment);
  const others = barrierReports(deployment);
  const fits = (seconds: number): boolean =>
    load
      .strains([heartbeats(seconds), ...others])
      .every(({ limit, needed, allowed }) => limit !== "duty cycle" || needed <= PLANNED_DUTY_SHARE * allowed);
  return shortestHeartbeat(network.heartbeat, fits) ?? LONGEST_HEARTBEAT_SECONDS;
}
