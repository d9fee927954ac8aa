import type { Deployment } from "../deployment.js";

/** In seconds, with the defaults that suit the radio. */
export interface NetworkTiming {
  /** For modules that keep no schedule. Both are 0 if radios always listen. */
  listenInterval: number;
  windowPeriod: number;
  beaconPeriod: number;
}

const LISTEN_INTERVAL_SLOTS = 50;
/** A report waits half of this at each hop. */
const WINDOW_PERIOD = 0.48;
const BEACON_PERIOD_SLOTS = 8000;
const LONGEST_BEACON_PERIOD = 120;

export function networkTiming({ network, radio }: Deployment): NetworkTiming {
  const { slotUs, dutyCycle } = radio;
  // Where the law limits airtime, a few trains of repeated frames would use up the hour's share.
  const { lowPower = network.listenInterval !== undefined || dutyCycle === 1 } = network;
  const usualInterval = (LISTEN_INTERVAL_SLOTS * slotUs) / 1e6;
  return {
    listenInterval: lowPower ? (network.listenInterval ?? usualInterval) : 0,
    windowPeriod: lowPower ? (network.listenInterval ?? Math.max(WINDOW_PERIOD, usualInterval)) : 0,
    beaconPeriod: network.beaconPeriod ?? Math.min(LONGEST_BEACON_PERIOD, (BEACON_PERIOD_SLOTS * slotUs) / 1e6),
  };
}
