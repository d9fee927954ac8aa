import { ABI } from "./abi.js";

const LEAST_PERIOD_US = 1000;
const MOST_PERIOD_US = 2 ** 30;
const FRACTIONS_PER_US = 65536;

/** A series of listening windows, by the node's clock. */
export interface Windows {
  startUs: number;
  /** With its fraction. */
  periodUs: number;
  lengthUs: number;
  holdUs: number;
}

/** The data of a `windows` action. Nothing if it ends the series. */
export function readWindows(data: Uint8Array): Windows | undefined {
  if (data.length < ABI.windowsBytes) return undefined;
  const view = new DataView(data.buffer, data.byteOffset);
  const [startUs, wholeUs, fraction, lengthUs, holdUs] = [0, 4, 8, 12, 16].map((at) => view.getUint32(at, true));
  if (wholeUs < LEAST_PERIOD_US || wholeUs > MOST_PERIOD_US) return undefined;
  return { startUs, periodUs: wholeUs + (fraction % FRACTIONS_PER_US) / FRACTIONS_PER_US, lengthUs, holdUs };
}
