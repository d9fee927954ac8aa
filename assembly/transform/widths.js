// How many bits of an i32 may be set, by what gives it.
import { branchesTo, listsIn, listsOf, Op, Type } from "./code.js";
import { startOfValue } from "./stack.js";

/**
 * @typedef {import("./code.js").Instruction} Instruction
 * @typedef {import("./module.js").Module} Module
 * @typedef {import("./module.js").Func} Func
 */

export const WORD_BITS = 32;

/**
 * At most so many of the low bits of the topmost value at `end` are in use. 1 means that it is a truth value.
 * @type {(module: Module, func: Func, list: Instruction[], end?: number) => number}
 */
export function widthOf(module, func, list, end = list.length) {
  const item = list[end - 1];
  if (!item) return WORD_BITS;
  const { op, value } = item;
  const widthAt = (/** @type {number} */ at) => widthOf(module, func, list, at);
  const under = (/** @type {number} */ at) => (at < 0 ? at : startOfValue(module, func, list, at));
  if (value !== undefined) return WORD_BITS - Math.clz32(value);
  if (op >= Op.i32Eqz && op <= Op.lastComparison) return 1;
  if (op === Op.localGet || op === Op.call || op === Op.i32ShrU) return WORD_BITS - Math.clz32(item.limit ?? -1);
  if (item.body) return widthOfBlock(module, func, item);
  switch (op) {
    case Op.i32Load8U:
      return 8;
    case Op.i32Load16U:
      return 16;
    case Op.localTee:
      return widthAt(end - 1);
    case Op.i32And:
      return Math.min(widthAt(end - 1), widthAt(under(end - 1)));
    case Op.i32Or:
    case Op.i32Xor:
      return Math.max(widthAt(end - 1), widthAt(under(end - 1)));
    case Op.i32Mul: {
      const [a, b] = [widthAt(end - 1), widthAt(under(end - 1))];
      return Math.min(a, b) <= 1 ? Math.max(a, b) : Math.min(a + b, WORD_BITS);
    }
    case Op.select:
      return Math.max(widthAt(under(end - 1)), widthAt(under(under(end - 1))));
    default:
      return WORD_BITS;
  }
}

/** @type {(module: Module, func: Func, block: Instruction) => number} */
function widthOfBlock(module, func, block) {
  if (block.type !== Type.i32) return WORD_BITS;
  const jumps = block.op === Op.loop ? [] : branchesTo(block);
  const atEnds = listsOf(block).map((arm) => widthOf(module, func, arm));
  const atJumps = listsIn(block).flatMap((list) =>
    list.flatMap((item, at) => {
      if (!jumps.includes(item)) return [];
      return widthOf(module, func, list, item.op === Op.br ? at : startOfValue(module, func, list, at));
    }),
  );
  return Math.max(...atEnds, ...atJumps);
}
