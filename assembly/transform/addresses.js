// Shorter ways to name static data, where nearly all of a node's state lies.
import { inside, listsOf, Op, signed, sizeOf, Type, unsigned } from "./code.js";
import { PAGE_BYTES } from "./module.js";
import { accessesOf } from "./stack.js";

/**
 * @typedef {import("./code.js").Instruction} Instruction
 * @typedef {import("./module.js").Module} Module
 * @typedef {import("./module.js").Func} Func
 * @typedef {{ pointer: Instruction, access: Instruction, address: number }} StaticAccess
 */

const MAX_ONE_BYTE_CONSTANT = 63;
const MAX_ONE_BYTE_INDEX = 127;
const MAX_ONE_BYTE_OFFSET = 127;
const INDEX_AND_OFFSET_BYTES = 2;
/** Of a run of locals of one type. */
const DECLARATION_BYTES = 2;
/** What a `local.set` takes, if the first use cannot be a `local.tee`. */
const MIN_GAIN_BYTES = 2;

/**
 * The loads and stores whose pointer is a constant.
 * @type {(module: Module, func: Func) => StaticAccess[]}
 */
function staticAccesses(module, func) {
  return accessesOf(module, func).flatMap(({ pointer, access }) => {
    const address = pointer.value === undefined ? Infinity : (pointer.value >>> 0) + (access.offset ?? 0);
    return address < PAGE_BYTES ? [{ pointer, access, address }] : [];
  });
}

/** @type {(access: StaticAccess) => number} */
const bytesOf = ({ pointer, access }) => signed(pointer.value ?? 0).length + unsigned(access.offset ?? 0).length;

/**
 * An address is a signed constant plus an unsigned offset. Shares it between the two if that is shorter.
 * @type {(module: Module, func: Func) => void}
 */
export function splitAddresses(module, func) {
  for (const use of staticAccesses(module, func)) {
    const offset = use.address - MAX_ONE_BYTE_CONSTANT;
    if (offset < 0 || 1 + unsigned(offset).length >= bytesOf(use)) continue;
    use.pointer.value = MAX_ONE_BYTE_CONSTANT;
    use.access.offset = offset;
  }
}

/**
 * Sets a local to `base` as late as can be: in the innermost list that holds all its uses, before the first of them.
 * @type {(block: Instruction, uses: Set<Instruction>, base: number, index: number) => void}
 */
function setBeforeUses(block, uses, base, index) {
  const holdsUse = (/** @type {Instruction} */ item) => [item, ...inside(item)].some((inner) => uses.has(inner));
  const list = listsOf(block).find((arm) => arm.some(holdsUse)) ?? [];
  const [first, second] = list.filter(holdsUse);
  // Both arms of an `if` may need it, and a loop should not set it on each turn.
  const hasOneArm = listsOf(first).filter((arm) => arm.some(holdsUse)).length === 1;
  if (!second && hasOneArm && first.op !== Op.loop) return setBeforeUses(first, uses, base, index);
  if (uses.has(first)) first.op = Op.localTee;
  const set = first.op === Op.localTee ? [] : [{ op: Op.localSet, index }];
  list.splice(list.indexOf(first), 0, { op: Op.i32Const, value: base }, ...set);
}

/**
 * A function that often uses one stretch of memory keeps its start in a local. wasm3 reads that as fast as a constant,
 * and a C compiler makes it one again.
 * @type {(module: Module, func: Func) => void}
 */
export function shareBases(module, func) {
  let uses = staticAccesses(module, func);
  for (let index = func.signature.params.length + func.locals.length; index <= MAX_ONE_BYTE_INDEX; index++) {
    const declaration = func.locals.at(-1) === Type.i32 ? 0 : DECLARATION_BYTES;
    const choices = uses.map(({ address: base }) => {
      const near = uses.filter(({ address }) => address >= base && address - base <= MAX_ONE_BYTE_OFFSET);
      const saved = near.reduce((bytes, use) => bytes + bytesOf(use) - INDEX_AND_OFFSET_BYTES, 0);
      return { base, near, gain: saved - sizeOf([{ op: Op.i32Const, value: base }]) - declaration };
    });
    const [best] = choices.sort((a, b) => b.gain - a.gain);
    if (!best || best.gain < MIN_GAIN_BYTES) return;
    func.locals.push(Type.i32);
    for (const { pointer, access, address } of best.near) {
      Object.assign(pointer, { op: Op.localGet, index, value: undefined });
      access.offset = address - best.base;
    }
    setBeforeUses(func.code, new Set(best.near.map(({ pointer }) => pointer)), best.base, index);
    uses = uses.filter((use) => !best.near.includes(use));
  }
}
