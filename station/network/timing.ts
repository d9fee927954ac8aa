import type { Deployment } from "../deployment.js";

/** In seconds, with the defaults that suit the radio. */
export interface NetworkTiming {
  /** For modules that keep no schedule. Both are 0 if radios always listen. */
  listenInterval: number;
  windowPeriod: number;
  beaconPeriod: number;
}

const LISTEN_INTERVAL_SLOTS = 50;
/** A node's next turn may be eighteen of these away, which must be within half a turn of its clock. */
export const LONGEST_LISTEN_INTERVAL = 60;
/** A report waits half of this at each hop. */
const WINDOW_PERIOD = 0.48;
/** Beacons wait for a window, so a shorter beacon period needs more of them. */
const LEAST_WINDOWS_IN_BEACON_PERIOD = 50;
const BEACON_PERIOD_SLOTS = 8000;
const LONGEST_BEACON_PERIOD = 120;

export function networkTiming({ network, radio }: Deployment): NetworkTiming {
  const { slotUs, dutyCycle } = radio;
  // Where the law limits airtime, a few trains of repeated frames would use up the hour's share.
  const { lowPower = network.listenInterval !== undefined || dutyCycle === 1 } = network;
  const usualInterval = Math.min(LONGEST_LISTEN_INTERVAL, (LISTEN_INTERVAL_SLOTS * slotUs) / 1e6);
  const beaconPeriod = network.beaconPeriod ?? Math.min(LONGEST_BEACON_PERIOD, (BEACON_PERIOD_SLOTS * slotUs) / 1e6);
  const windowPeriod = Math.max(usualInterval, Math.min(WINDOW_PERIOD, beaconPeriod / LEAST_WINDOWS_IN_BEACON_PERIOD));
  return {
    listenInterval: lowPower ? (network.listenInterval ?? usualInterval) : 0,
    windowPeriod: lowPower ? (network.listenInterval ?? windowPeriod) : 0,
    beaconPeriod,
  };
}
