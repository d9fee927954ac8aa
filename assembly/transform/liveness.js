// Which locals hold a value that may yet be read.
import { listsOf, Op, setsLocal } from "./code.js";

/**
 * @typedef {import("./code.js").Instruction} Instruction
 * @typedef {bigint} Locals A bit for each.
 */

/** @type {(index?: number) => Locals} */
export const bitOf = (index = 0) => 1n << BigInt(index);

/**
 * The live locals after each instruction.
 * @type {(code: Instruction) => Map<Instruction, Locals>}
 */
export function liveAfter(code) {
  /** @type {Map<Instruction, Locals>} */
  const after = new Map();
  /** @type {Map<Instruction, Locals>} Where a branch to each block arrives. */
  const atLabel = new Map();

  /** @type {(list: Instruction[] | undefined, live: Locals) => Locals} */
  const beforeList = (list = [], live) => list.reduceRight((later, item) => before(item, later), live);

  /** @type {(item: Instruction, live: Locals) => Locals} */
  function before(item, live) {
    after.set(item, live);
    const { op, index, targets = [] } = item;
    if (op === Op.localGet) return live | bitOf(index);
    if (setsLocal(item)) return live & ~bitOf(index);
    if (op === Op.loop) {
      for (;;) {
        const atStart = beforeList(item.body, live);
        if (atStart === (atLabel.get(item) ?? 0n)) return atStart;
        atLabel.set(item, atStart);
      }
    }
    if (listsOf(item).length > 0) {
      atLabel.set(item, live);
      return beforeList(item.body, live) | (op === Op.if ? beforeList(item.otherwise, live) : 0n);
    }
    const goesOn = op !== Op.br && op !== Op.brTable && op !== Op.unreachable;
    return targets.reduce((all, target) => all | (atLabel.get(target) ?? 0n), goesOn ? live : 0n);
  }

  before(code, 0n);
  return after;
}
