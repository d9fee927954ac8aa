// What follows from a radio's data sheet and settings. The station paces nodes by it, and the simulator's radios obey it.

/** Log-distance path loss, in dBm and dB. */
export interface LinkBudget {
  txPower: number;
  lossAt1m: number;
  exponent: number;
}

export interface Ieee802154Spec extends LinkBudget {
  model: "ieee802154";
  noiseFloor: number;
  channel: number;
}

/** An 802.15.4 radio on measured links. These are its nominal figures, which owe nothing to the measurements. */
export interface TracedSpec extends Omit<Ieee802154Spec, "model"> {
  model: "trace";
}

export interface LoraSpec extends LinkBudget {
  model: "lora";
  spreadingFactor: number;
  bandwidth: number;
  codingRate: number;
  preamble: number;
  dutyCycle: number;
}

/** A board's own radio. With one, the model says only how strongly each node hears each other. */
export interface Transceiver {
  sensitivityDbm: number;
  slotUs: number;
  bitsPerSecond: number;
  overheadBytes: number;
  busyDbm: number;
}

export type RadioSpec = { transceiver?: Transceiver } & (
  { model: "ideal" } | { model: "disk"; range: number } | Ieee802154Spec | TracedSpec | LoraSpec
);

export interface RadioFigures {
  /** The usual time from `send` to delivery, by which the firmware scales its waits. */
  slotUs: number;
  /** Within this many metres, a link is good on a quiet channel. */
  goodRange: number;
  /** The share of any hour that a node may send for. */
  dutyCycle: number;
}

/** A radio with no physical layer of its own keeps this pace too. */
export const IEEE802154_SLOT_US = 3000;

export const LORA_TURNAROUND_US = 1000;
/** A frame of usual length. */
const LORA_SLOT_BYTES = 32;
/** Semtech's rule: a longer symbol needs the low-data-rate optimization, which takes two of its bits. */
const LONGEST_FULL_RATE_SYMBOL_US = 16_000;
const THERMAL_NOISE_DBM_PER_HZ = -174;
const LORA_NOISE_FIGURE_DB = 6;

/** GFSK gets one bit in a thousand wrong this far above the noise, and that level is a receiver's sensitivity. */
export const GFSK_LEAST_SNR_DB = 10.9;
/** This much above it, a frame of usual length is lost once in a hundred times. */
const GFSK_GOOD_MARGIN_DB = 2;

/** The noise that a board hears: its own, or the site's if that is more. */
export function boardNoiseDbm(radio: RadioSpec, { sensitivityDbm }: Transceiver): number {
  return Math.max(sensitivityDbm - GFSK_LEAST_SNR_DB, "noiseFloor" in radio ? radio.noiseFloor : -Infinity);
}

/** The weakest signal that makes a good link between two boards. */
export function boardGoodDbm(radio: RadioSpec, transceiver: Transceiver): number {
  return boardNoiseDbm(radio, transceiver) + GFSK_LEAST_SNR_DB + GFSK_GOOD_MARGIN_DB;
}

/** A tag's signal, which is known by its strength at one metre. */
export function tagBudget({ rssiAt1m, exponent }: { rssiAt1m: number; exponent: number }): LinkBudget {
  return { txPower: rssiAt1m, lossAt1m: 0, exponent };
}

/** The distance at which the mean signal has fallen to `dbm`. */
export function rangeAt({ txPower, lossAt1m, exponent }: LinkBudget, dbm: number): number {
  return 10 ** ((txPower - lossAt1m - dbm) / (10 * exponent));
}

export function meanDbmAt({ txPower, lossAt1m, exponent }: LinkBudget, metres: number): number {
  return txPower - lossAt1m - 10 * exponent * Math.log10(metres);
}

/** With an explicit header and a checksum. */
export function loraAirtimeUs(
  { spreadingFactor, bandwidth, codingRate, preamble }: LoraSpec,
  payloadBytes: number,
): number {
  const symbolUs = (2 ** spreadingFactor / bandwidth) * 1e6;
  const bitsPerBlock = 4 * (spreadingFactor - (symbolUs > LONGEST_FULL_RATE_SYMBOL_US ? 2 : 0));
  const blocks = Math.max(0, Math.ceil((8 * payloadBytes - 4 * spreadingFactor + 28 + 16) / bitsPerBlock));
  return (preamble + 4.25 + 8 + blocks * codingRate) * symbolUs;
}

export function loraReceiver({ bandwidth, spreadingFactor }: LoraSpec): {
  noiseDbm: number;
  leastSnrDb: number;
  sensitivityDbm: number;
} {
  const noiseDbm = THERMAL_NOISE_DBM_PER_HZ + 10 * Math.log10(bandwidth) + LORA_NOISE_FIGURE_DB;
  // The demodulator needs -7.5 dB at SF7, and 2.5 dB less for each step up.
  const leastSnrDb = 10 - 2.5 * spreadingFactor;
  return { noiseDbm, leastSnrDb, sensitivityDbm: noiseDbm + leastSnrDb };
}

export function radioFigures(radio: RadioSpec): RadioFigures {
  const { transceiver } = radio;
  const figures = modelFigures(radio);
  if (!transceiver) return figures;
  const goodRange = "txPower" in radio ? rangeAt(radio, boardGoodDbm(radio, transceiver)) : figures.goodRange;
  return { ...figures, goodRange, slotUs: transceiver.slotUs };
}

function modelFigures(radio: RadioSpec): RadioFigures {
  switch (radio.model) {
    case "ideal":
      return { slotUs: IEEE802154_SLOT_US, goodRange: Infinity, dutyCycle: 1 };
    case "disk":
      return { slotUs: IEEE802154_SLOT_US, goodRange: radio.range, dutyCycle: 1 };
    case "ieee802154":
    case "trace":
      return { slotUs: IEEE802154_SLOT_US, goodRange: rangeAt(radio, radio.noiseFloor), dutyCycle: 1 };
    case "lora":
      return {
        slotUs: Math.ceil(loraAirtimeUs(radio, LORA_SLOT_BYTES)) + LORA_TURNAROUND_US,
        goodRange: rangeAt(radio, loraReceiver(radio).sensitivityDbm),
        dutyCycle: radio.dutyCycle,
      };
  }
}
