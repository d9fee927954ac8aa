import { ABI } from "../../../host/abi/abi.js";
import type { SimNode } from "../node.js";

export interface Reading {
  /** The target's number, as the firmware knows it. */
  target: number;
  value: number;
}

export const MAX_READINGS = ABI.mailboxBytes / ABI.readingBytes;

/** As the data of a `scan` event. */
export function encodeReadings(readings: readonly Reading[]): Uint8Array {
  const data = new Uint8Array(readings.length * ABI.readingBytes);
  readings.forEach(({ target, value }, i) => {
    const at = i * ABI.readingBytes;
    data[at] = target;
    data[at + 1] = target >> 8;
    for (let byte = 0; byte < 4; byte++) data[at + 4 + byte] = value >> (8 * byte);
  });
  return data;
}

/** Where sensor readings come from: the model, or a recording. */
export interface ReadingSource {
  /** A ReadingUnit. */
  readonly unit: number;
  /** What the node's sensor gives for the period that ends now, best first. */
  read(node: SimNode): Reading[];
  /** After an empty `read` by this node: a time before which it can sense nothing, if it keeps its course. */
  quietUntilUs(node: SimNode): number;
  /** The path at this index of the site's `tracks` has changed, and includes the present. */
  reroute?(target: number): void;
}
