// Finds code that may run when the source would skip it: it changes nothing, cannot trap, and is quick on any board.
import { accessesMemory, Op } from "./code.js";

/**
 * @typedef {import("./code.js").Instruction} Instruction
 * @typedef {import("./module.js").Module} Module
 */

/** With those of the functions that it calls. */
const MAX_INSTRUCTIONS = 12;
/** The most that one load takes. */
const LOAD_BYTES = 8;

/** @type {(op: number) => boolean} */
const isQuick = (op) =>
  (op >= Op.i32Const && op <= Op.lastIntegerComparison) ||
  (op >= Op.i32Add && op <= Op.i32Mul) ||
  (op >= Op.i32And && op <= Op.i32Rotr) ||
  op === Op.localGet ||
  op === Op.select;

/**
 * How many instructions the code runs at most, or infinity if it is not harmless.
 * @type {(module: Module, list: Instruction[], depth: number) => number}
 */
function lengthOf(module, list, depth) {
  if (depth > MAX_INSTRUCTIONS) return Infinity;
  return list.reduce((sum, item, at) => {
    if (sum > MAX_INSTRUCTIONS) return sum;
    const { op, index = 0, offset = 0 } = item;
    const callee = op === Op.call && module.functions[index - module.imports.length];
    if (callee) return sum + 1 + lengthOf(module, callee.code.body ?? [], depth + 1);
    if (op === Op.if) return sum + 1 + lengthOf(module, [...(item.body ?? []), ...(item.otherwise ?? [])], depth + 1);
    if (!accessesMemory(op)) return isQuick(op) ? sum + 1 : Infinity;
    const pointer = list[at - 1]?.value;
    const isInside = pointer !== undefined && (pointer >>> 0) + offset + LOAD_BYTES <= module.memoryBytes;
    return op <= Op.lastLoad && isInside ? sum + 1 : Infinity;
  }, 0);
}

/** @type {(module: Module, list: Instruction[]) => boolean} */
export const isHarmless = (module, list) => lengthOf(module, list, 0) <= MAX_INSTRUCTIONS;
