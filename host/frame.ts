/** The twin of assembly/net/link.ts. A frame's payload is a port (1 byte), a body, a stamp and a tag. */
import { siphash } from "./serial/digest.js";

export const STAMP_BYTES = 6;
export const TAG_BYTES = 8;

/** `signed` is the payload up to its tag. */
export function tagOf(key: Uint8Array, source: number, destination: number, signed: Uint8Array): Uint8Array {
  const addresses = Uint8Array.of(source, source >> 8, destination, destination >> 8);
  return siphash(key, Buffer.concat([signed, addresses]));
}
