// Which code may change what other code reads.
import { flattened, Op, setsLocal } from "./code.js";
import { accessesOf } from "./stack.js";

/**
 * @typedef {import("./code.js").Instruction} Instruction
 * @typedef {import("./module.js").Module} Module
 * @typedef {{ local?: number, from: number, to: number }} Span Of bytes, counted from the `local` if there is one.
 * @typedef {{ reads: Span[], writes: Span[] }} Effects
 */

/** Of each load and store, in the order of their opcodes. */
const ACCESS_BYTES = [4, 8, 4, 8, 1, 1, 2, 2, 1, 1, 2, 2, 4, 4, 4, 8, 4, 8, 1, 2, 1, 2, 4];
/** It takes in the globals too. @type {Span} */
const ANYWHERE = { from: -Infinity, to: Infinity };
/** @type {Effects} */
const ANYTHING = { reads: [ANYWHERE], writes: [ANYWHERE] };

/**
 * Gives a `span` to each load and store whose pointer is a constant, or what a local holds at that time.
 * @type {(module: Module, func: import("./module.js").Func) => void}
 */
export function noteSpans(module, func) {
  for (const { list, pointer, access } of accessesOf(module, func)) {
    const from = ((pointer.value ?? 0) >>> 0) + (access.offset ?? 0);
    const span = { local: pointer.index, from, to: from + ACCESS_BYTES[access.op - Op.firstLoad] };
    const between = flattened(list.slice(list.indexOf(pointer), list.indexOf(access)));
    const isSteady =
      pointer.op === Op.localGet && !between.some((item) => setsLocal(item) && item.index === pointer.index);
    if (isSteady || pointer.value !== undefined) access.span = span;
  }
}

/** @type {(some: Span[], others: Span[]) => boolean} */
export const mayOverlap = (some, others) =>
  some.some((a) => others.some((b) => a.local !== b.local || (a.from < b.to && b.from < a.to)));

/** As seen by code that has other locals. @type {(effects: Effects) => Effects} */
function fromOutside({ reads, writes }) {
  const seen = (/** @type {Span[]} */ spans) => (spans.some(({ local }) => local !== undefined) ? [ANYWHERE] : spans);
  return { reads: seen(reads), writes: seen(writes) };
}

/**
 * Gives what works out the effects of code, at any depth. A call to the host may do anything.
 * @type {(module: Module) => (code: Instruction[]) => Effects}
 */
export function effectsIn({ imports, functions, globals }) {
  /** @type {Map<number, Effects>} */
  const known = new Map();

  /** @type {(index: number) => Effects} */
  function ofFunction(index) {
    if (!known.has(index)) {
      // This is also the answer for a recursive call.
      known.set(index, ANYTHING);
      const func = functions[index - imports.length];
      if (func) known.set(index, fromOutside(ofCode(func.code.body ?? [])));
    }
    return known.get(index) ?? ANYTHING;
  }

  /** @type {(item: Instruction) => Partial<Effects>} */
  function ofInstruction({ op, index = 0, span = ANYWHERE, replaces }) {
    if (replaces) return flattened(replaces).some(setsLocal) ? fromOutside(ofCode(replaces)) : ofCode(replaces);
    if (op === Op.call) return ofFunction(index);
    if (op === Op.callIndirect || op === Op.globalSet) return ANYTHING;
    const [, isMutable] = op === Op.globalGet ? globals[index] : [];
    if (isMutable || (op >= Op.firstLoad && op <= Op.lastLoad)) return { reads: [span] };
    return op > Op.lastLoad && op <= Op.lastStore ? { writes: [span] } : {};
  }

  /** @type {(code: Instruction[]) => Effects} */
  function ofCode(code) {
    const all = flattened(code).map(ofInstruction);
    return {
      reads: [...new Set(all.flatMap(({ reads = [] }) => reads))],
      writes: [...new Set(all.flatMap(({ writes = [] }) => writes))],
    };
  }
  return ofCode;
}
