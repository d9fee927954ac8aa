import type { Firmware } from "../module/load.js";

/** wasm3's structures and its value stack, on a 32-bit chip. */
const FIXED_BYTES = 10 * 1024;
const BYTES_PER_FUNCTION = 96;
/** wasm3 turns a module into threaded code, of a word for each operation and operand. */
const BYTES_PER_CODE_BYTE = 3.8;

const Section = { function: 3, code: 10 } as const;

/**
 * What wasm3 will allocate for a module. It is an estimate, which the tests hold above the measured figure for each
 * profile. A module that needs more than the board has is reported when it loads.
 */
export function wasm3HeapBytes({ bytes, memoryBytes }: Pick<Firmware, "bytes" | "memoryBytes">): number {
  let at = 8;
  const leb128 = (): number => {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      value += (bytes[at] & 0x7f) * scale;
      if (!(bytes[at++] & 0x80)) return value;
    }
  };
  let total = FIXED_BYTES + memoryBytes;
  while (at < bytes.length) {
    const id = bytes[at++];
    const length = leb128();
    const end = at + length;
    if (id === Section.function) total += BYTES_PER_FUNCTION * leb128();
    if (id === Section.code) total += BYTES_PER_CODE_BYTE * length;
    at = end;
  }
  return Math.ceil(total);
}
