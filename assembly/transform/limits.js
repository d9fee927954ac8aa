// The most that each i32 can be, taken as unsigned. Only a test that ends in a trap narrows a local, so what is found
// here still holds of code that is moved out from under its condition.
import { accessesMemory, carriesNoValue, Op, setsLocal, usesLocal } from "./code.js";
import { entryPoints } from "./module.js";
import { countsOf } from "./stack.js";

/**
 * @typedef {import("./code.js").Instruction} Instruction
 * @typedef {import("./module.js").Module} Module
 * @typedef {import("./module.js").Func} Func
 * @typedef {{ limits: number[], rises: number[] }} Meeting The limits of all that has come to one place.
 * @typedef {{ params: Meeting, result: Meeting }} Summary
 */

const ANY = 0xffffffff;
/** A limit that rises more often is given up, as that of a counter must be. */
const MAX_RISES = 12;
const MAX_RISES_IN_A_LOOP = 3;
/** The most that one load or store takes. */
const ACCESS_BYTES = 8;
const SHIFT_MASK = 31;

/** @type {(limit: number) => number} */
const allBitsOf = (limit) => 2 ** (32 - Math.clz32(limit)) - 1;

/** @type {Record<number, (a: number, b: number, constant?: number) => number>} `constant` is `b`, if that is one. */
const RULES = {
  [Op.i32Load8U]: () => 0xff,
  [Op.i32Load16U]: () => 0xffff,
  [Op.select]: (a, b) => Math.max(a, b),
  [Op.i32Add]: (a, b) => a + b,
  [Op.i32Mul]: (a, b) => a * b,
  [Op.i32And]: (a, b) => Math.min(a, b),
  [Op.i32Or]: (a, b) => allBitsOf(a | b),
  [Op.i32Xor]: (a, b) => allBitsOf(a | b),
  [Op.i32Shl]: (a, b) => a * 2 ** Math.min(b, SHIFT_MASK),
  [Op.i32ShrU]: (a, _, constant = 0) => a >>> constant,
};

/** @type {(item: Instruction, operands: number[], constant: number | undefined) => number} */
function limitOf({ op, value }, [a, b], constant) {
  if (value !== undefined) return value >>> 0;
  if (op >= Op.i32Eqz && op <= Op.lastComparison) return 1;
  return Math.min(RULES[op]?.(a, b, constant) ?? ANY, ANY);
}

/** @type {() => Meeting} */
const meeting = () => ({ limits: [], rises: [] });

/** Whether a limit rose. @type {(place: Meeting, arriving: number[], maxRises?: number) => boolean} */
function meet({ limits, rises }, arriving, maxRises = Infinity) {
  const risen = [...arriving.keys()].filter((i) => !(arriving[i] <= limits[i]));
  for (const i of risen) {
    rises[i] = (rises[i] ?? 0) + 1;
    limits[i] = rises[i] > maxRises ? ANY : arriving[i];
  }
  return risen.length > 0;
}

/**
 * After `assert(index < count)`, which ends at `at`, the index is less than the count can be.
 * @type {(list: Instruction[], at: number, locals: number[]) => void}
 */
function trustAssertion(list, at, locals) {
  const [{ op, body }, comparison] = [list[at], list[at - 1]?.op];
  if (op !== Op.if || body?.[0]?.op !== Op.unreachable || (comparison !== Op.i32GeU && comparison !== Op.i32LeU))
    return;
  const operands = [list[at - 3], list[at - 2]];
  if (list[at].otherwise || !operands.every((one) => one?.op === Op.localGet || one?.value !== undefined)) return;
  const [{ index }, count] = comparison === Op.i32GeU ? operands : operands.reverse();
  const limit = count.index === undefined ? limitOf(count, [], undefined) : locals[count.index];
  if (index !== undefined) locals[index] = Math.min(locals[index], Math.max(limit - 1, 0));
}

/**
 * Goes through one function, and says whether that raised a limit in any summary.
 * @type {(module: Module, func: Func, summaries: Summary[], own: Summary) => boolean}
 */
function follow(module, func, summaries, own) {
  const { params } = func.signature;
  let locals = [...params.map((_, i) => own.params.limits[i] ?? 0), ...func.locals.map(() => 0)];
  let hasRisen = false;
  /** @type {Map<Instruction, Meeting>} The locals, and then the value that a branch takes along. */
  const labels = new Map();
  /** @type {(target: Instruction, stack: number[]) => void} */
  const arrive = (target, stack) =>
    void meet(labels.get(target) ?? meeting(), [...locals, carriesNoValue(target) ? 0 : (stack.at(-1) ?? 0)]);

  /** @type {(loop: Instruction) => number} */
  function visitLoop(loop) {
    const start = meeting();
    loop.startLimits = [...locals];
    meet(start, [...locals, 0]);
    for (;;) {
      const repeats = meeting();
      labels.set(loop, repeats);
      locals = start.limits.slice(0, -1);
      const stack = visit(loop.body ?? []);
      if (!meet(start, repeats.limits, MAX_RISES_IN_A_LOOP)) return stack.at(-1) ?? 0;
    }
  }

  /** @type {(block: Instruction) => number} */
  function visitBlock(block) {
    const [end, before] = [meeting(), locals];
    labels.set(block, end);
    for (const arm of block.op === Op.if ? [block.body, block.otherwise] : [block.body]) {
      locals = [...before];
      arrive(block, visit(arm ?? []));
    }
    locals = end.limits.slice(0, -1);
    return end.limits.at(-1) ?? 0;
  }

  /** @type {(item: Instruction, operands: number[], constant: number | undefined) => number} */
  function perform(item, operands, constant) {
    const { op, index = 0, offset = 0 } = item;
    if (item.body) return op === Op.loop ? visitLoop(item) : visitBlock(item);
    if (setsLocal(item)) locals[index] = operands[0] ?? ANY;
    if (usesLocal(item)) return locals[index];
    if (accessesMemory(op)) item.isInside = operands[0] + offset + ACCESS_BYTES <= module.memoryBytes;
    const callee = op === Op.call && summaries[index - module.imports.length];
    if (!callee) return limitOf(item, operands, constant);
    hasRisen = meet(callee.params, operands, MAX_RISES) || hasRisen;
    return callee.result.limits[0] ?? 0;
  }

  /** Gives the stack at its end. @type {(list: Instruction[]) => number[]} */
  function visit(list) {
    /** @type {number[]} */
    const stack = [];
    for (const [at, item] of list.entries()) {
      if (item.op === Op.brIf || item.op === Op.brTable) stack.pop();
      for (const target of item.targets ?? []) arrive(target, stack);
      if (item.op === Op.brIf) continue;
      if (item.targets || item.op === Op.unreachable) {
        // Nothing gets past it, and limits of 0 raise no others.
        locals = locals.map(() => 0);
        return [];
      }
      const [taken, given] = countsOf(module, func, item);
      const operands = taken === Infinity ? [] : stack.splice(stack.length - taken);
      const limit = perform(item, operands, list[at - 1]?.value);
      // An instruction that is not known may have left anything.
      if (taken === Infinity) stack.splice(0, stack.length, ...Array(stack.length + 1).fill(ANY));
      if (given > 0) stack.push((item.limit = limit));
      trustAssertion(list, at, locals);
    }
    return stack;
  }

  return meet(own.result, [visitBlock(func.code)], MAX_RISES) || hasRisen;
}

/**
 * Gives each value its `limit` and each loop its `startLimits`, and says of each load and store whether it `isInside`.
 * @type {(module: Module) => void}
 */
export function noteLimits(module) {
  const { imports, functions } = module;
  const summaries = functions.map(() => ({ params: meeting(), result: meeting() }));
  for (const { index } of entryPoints(module).filter((entry) => entry.index >= imports.length)) {
    const i = index - imports.length;
    summaries[i].params.limits = functions[i].signature.params.map(() => ANY);
  }
  while (functions.map((func, i) => follow(module, func, summaries, summaries[i])).includes(true));
}
