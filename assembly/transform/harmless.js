// Finds code that may run when the source would skip it: it changes nothing, cannot trap, and is quick on any board.
import { effectsIn, mayOverlap } from "./aliases.js";
import { accessesMemory, flattened, givesLocal, Op, setsLocal } from "./code.js";

/**
 * @typedef {import("./code.js").Instruction} Instruction
 * @typedef {import("./module.js").Module} Module
 */

/** With those of the functions that it calls. */
const MAX_INSTRUCTIONS = 12;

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
  return list.reduce((sum, item) => {
    if (sum > MAX_INSTRUCTIONS) return sum;
    const { op, index = 0 } = item;
    const callee = op === Op.call && module.functions[index - module.imports.length];
    if (item.replaces) return sum + lengthOf(module, item.replaces, depth + 1);
    if (op === Op.globalGet) return sum + 1;
    if (callee) return sum + 1 + lengthOf(module, callee.code.body ?? [], depth + 1);
    if (op === Op.if) return sum + 1 + lengthOf(module, [...(item.body ?? []), ...(item.otherwise ?? [])], depth + 1);
    if (!accessesMemory(op)) return isQuick(op) ? sum + 1 : Infinity;
    return op <= Op.lastLoad && item.isInside ? sum + 1 : Infinity;
  }, 0);
}

/** @type {(module: Module, list: Instruction[]) => boolean} */
export const isHarmless = (module, list) => lengthOf(module, list, 0) <= MAX_INSTRUCTIONS;

/**
 * Whether `moved`, which follows `passed`, may run before it instead.
 * @type {(module: Module, moved: Instruction[], passed: Instruction[]) => boolean}
 */
export function canGoFirst(module, moved, passed) {
  if (!isHarmless(module, moved)) return false;
  const [all, effectsOf] = [flattened(moved), effectsIn(module)];
  // An assertion may be what keeps a load inside memory.
  /** @type {(item: Instruction) => boolean} */
  const interferes = (item) =>
    item.op === Op.unreachable ||
    flattened(item.replaces ?? []).some(({ op }) => op === Op.unreachable) ||
    (setsLocal(item) && all.some((other) => givesLocal(other, item.index)));
  return !flattened(passed).some(interferes) && !mayOverlap(effectsOf(moved).reads, effectsOf(passed).writes);
}
