// Keeps each long constant that the module repeats in a global that never changes.
import { encode, inside, listsOf, Op } from "./code.js";
import { effectOf } from "./stack.js";

/** @typedef {import("./code.js").Instruction} Instruction */

/** Shorter ones include the addresses, which a board need not check while they are constants. */
const MIN_CONSTANT_BYTES = 4;
const GLOBAL_GET_BYTES = 2;
/** Its type, that it is immutable, and the end of its value. */
const GLOBAL_BYTES = 3;
const MAX_ONE_BYTE_INDEX = 127;
const IMMUTABLE = 0;
/** `div` and `rem` of i32 and i64. A C compiler makes them much quicker if it knows the divisor. */
const DIVISIONS = [0x6d, 0x6e, 0x6f, 0x70, 0x7f, 0x80, 0x81, 0x82];

/** @type {(module: import("./module.js").Module) => void} */
export function shareConstants(module) {
  /** @type {Map<string, { type: number, uses: Instruction[] }>} */
  const constants = new Map();
  for (const func of module.functions) {
    for (const list of [func.code, ...inside(func.code)].flatMap(listsOf)) {
      for (const [at, item] of list.entries()) {
        if (item.op < Op.i32Const || item.op > Op.f64Const || DIVISIONS.includes(list[at + 1]?.op)) continue;
        const [key, [type]] = [String(encode(item)), effectOf(module, func, item)?.results ?? []];
        if (!constants.get(key)?.uses.push(item)) constants.set(key, { type, uses: [item] });
      }
    }
  }
  for (const { type, uses } of constants.values()) {
    const bytes = encode(uses[0]);
    const gain = uses.length * (bytes.length - GLOBAL_GET_BYTES) - GLOBAL_BYTES - bytes.length;
    const index = module.globals.length;
    if (bytes.length < MIN_CONSTANT_BYTES || gain <= 0 || index > MAX_ONE_BYTE_INDEX) continue;
    module.globals.push([type, IMMUTABLE, ...bytes, Op.end]);
    for (const use of uses) Object.assign(use, { op: Op.globalGet, index, value: undefined, bits: undefined });
  }
}
