// IEEE 802.15.4 O-QPSK at 2.4 GHz.
import { radioFigures } from "../../../plan/radio.js";
import type { Ieee802154, Traced } from "../../scenario.js";
import { type RadioModel, survivalCurve, toMilliwatts } from "./model.js";
import { logDistance } from "./path-loss.js";

const BYTE_US = 32;
const BIT_US = BYTE_US / 8;
/** Preamble, delimiter and length. */
const PHY_HEADER_BYTES = 6;
/** Frame control, sequence number, PAN, two short addresses and the checksum. */
const MAC_OVERHEAD_BYTES = 11;
const ACK_BYTES = 5;
const LOCK_SINR_DB = -5;

export const CSMA = { backoffUs: 320, ccaUs: 128, minExponent: 3, maxExponent: 5, maxBackoffs: 4, retries: 3 } as const;

export const TIMING_802154 = {
  airtimeUs: (payloadBytes: number): number => (PHY_HEADER_BYTES + MAC_OVERHEAD_BYTES + payloadBytes) * BYTE_US,
  ackAirtimeUs: (PHY_HEADER_BYTES + ACK_BYTES) * BYTE_US,
  turnaroundUs: 192,
  ackWaitUs: 864,
};

export function bitErrorRate(sinr: number): number {
  let sum = 0;
  for (let k = 2, binomial = 120; k <= 16; binomial = (binomial * (16 - k)) / (k + 1), k++) {
    sum += (k % 2 === 0 ? binomial : -binomial) * Math.exp(20 * sinr * (1 / k - 1));
  }
  return Math.min(0.5, sum / 30);
}

/** Above this SINR the bit error rate is under 1e-16. */
const CLEAN_SINR = 4;

let tabulated: ReturnType<typeof survivalCurve> | undefined;

export function ieee802154(radio: Ieee802154 | Traced, seed: number): RadioModel {
  const survival = (tabulated ??= survivalCurve(bitErrorRate, CLEAN_SINR, BIT_US));
  const floorMw = toMilliwatts(radio.noiseFloor);
  // What noise does to a measured link is in its delivery ratio already, and must not count twice.
  const noiseMw = radio.model === "trace" ? 0 : floorMw;
  return {
    ...radioFigures(radio),
    ...TIMING_802154,
    // With ns-3's settings the weakest link is 112 dB, as in its comparison runs.
    ...logDistance(radio, radio.noiseFloor + LOCK_SINR_DB - 0.01, seed),
    csma: true,
    interference: {
      noiseMw,
      lockSinr: toMilliwatts(LOCK_SINR_DB),
      busyMw: toMilliwatts(radio.ccaThreshold),
      audibleMw: floorMw,
      captureRatio: toMilliwatts(radio.capture ?? Infinity),
      logSurvivalPerUs: survival(noiseMw),
    },
  };
}
