import type { RadioFigures } from "../../../plan/radio.js";
import type { Fade } from "./fading.js";

/** How a signal fares on a channel where frames disturb each other. Powers are milliwatts. */
export interface Interference {
  noiseMw: number;
  /** A listening receiver locks on to a frame whose SINR is above this. */
  lockSinr: number;
  /** Clear-channel assessment reports busy from this power. */
  busyMw: number;
  /** A channel sample finds a signal from this power. */
  audibleMw: number;
  /** A later frame that is this many times stronger takes the receiver over. */
  captureRatio: number;
  /** The natural logarithm of the chance that a frame survives one microsecond. */
  logSurvivalPerUs(signalMw: number, othersMw: number): number;
}

export interface LinkFading {
  fadeDb: Fade;
  /** A link that has faded below this is neither heard nor felt. */
  weakestDbm: number;
}

/** All that differs between radios. */
export interface RadioModel extends RadioFigures {
  /** Beyond this, a frame is neither heard nor felt. */
  reach: number;
  /** Received power before any fading, or -Infinity for no link. It is the same both ways. */
  powerDbm(metres: number, from: number, to: number): number;
  /** Absent: links change only when nodes move. */
  fading?: LinkFading;
  airtimeUs(payloadBytes: number): number;
  ackAirtimeUs: number;
  turnaroundUs: number;
  ackWaitUs: number;
  /** Whether senders use 802.15.4's unslotted CSMA/CA. */
  csma: boolean;
  /** Absent: frames never collide, and a node hears while it sends. */
  interference?: Interference;
}

export const toMilliwatts = (dbm: number): number => Math.exp(dbm * (Math.LN10 / 10));
export const toDbm = (milliwatts: number): number => Math.log(milliwatts) * (10 / Math.LN10);

const TABLE_STEPS = 2048;

/** Gives `logSurvivalPerUs` for any noise, from a table of bit error rates. Above `cleanSinr` no bit is wrong. */
export function survivalCurve(
  bitErrorRate: (sinr: number) => number,
  cleanSinr: number,
  bitUs: number,
): (noiseMw: number) => Interference["logSurvivalPerUs"] {
  const table = new Float64Array(TABLE_STEPS + 1).map(
    (_, i) => Math.log1p(-bitErrorRate((i * cleanSinr) / TABLE_STEPS)) / bitUs,
  );
  const stepsPerSinr = TABLE_STEPS / cleanSinr;
  return (noiseMw) => (signalMw, othersMw) => {
    const place = (signalMw / (noiseMw + othersMw)) * stepsPerSinr;
    if (place >= TABLE_STEPS) return 0;
    const below = place | 0;
    return table[below] + (place - below) * (table[below + 1] - table[below]);
  };
}
