// Keeps each constant that the module repeats in a global that never changes, which a board reads as the constant.
import { encode, listsIn, Op } from "./code.js";
import { effectOf } from "./stack.js";

/** @typedef {import("./code.js").Instruction} Instruction */

const GLOBAL_GET_BYTES = 2;
/** Its type, that it is immutable, and the end of its value. */
const GLOBAL_BYTES = 3;
const MAX_ONE_BYTE_INDEX = 127;
const IMMUTABLE = 0;

/** @type {(module: import("./module.js").Module, minBytes: number) => void} */
export function shareConstants(module, minBytes) {
  /** @type {Map<string, { type: number, uses: Instruction[] }>} */
  const constants = new Map();
  for (const func of module.functions) {
    for (const list of listsIn(func.code)) {
      for (const item of list) {
        if (item.op < Op.i32Const || item.op > Op.f64Const) continue;
        const [key, [type]] = [String(encode(item)), effectOf(module, func, item)?.results ?? []];
        if (!constants.get(key)?.uses.push(item)) constants.set(key, { type, uses: [item] });
      }
    }
  }
  for (const { type, uses } of constants.values()) {
    const bytes = encode(uses[0]);
    const gain = uses.length * (bytes.length - GLOBAL_GET_BYTES) - GLOBAL_BYTES - bytes.length;
    const index = module.globals.length;
    if (bytes.length < minBytes || gain <= 0 || index > MAX_ONE_BYTE_INDEX) continue;
    module.globals.push([type, IMMUTABLE, ...bytes, Op.end]);
    for (const use of uses) Object.assign(use, { op: Op.globalGet, index, value: undefined, bits: undefined });
  }
}
