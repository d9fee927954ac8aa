// Shorter control flow.
import { branchesTo, carriesNoValue, listsIn, listsOf, Op, sizeOf, Type } from "./code.js";
import { countsOf } from "./stack.js";

/** @typedef {import("./code.js").Instruction} Instruction */

/** Comparisons of integers, with their opposites: eq and ne, lt and ge, gt and le. A NaN leaves floats with none. */
const OPPOSITE_I32 = [
  [0x46, 0x47],
  [0x48, 0x4e],
  [0x49, 0x4f],
  [0x4a, 0x4c],
  [0x4b, 0x4d],
];
const I32_TO_I64_COMPARISON = 0x0b;
const OPPOSITE = new Map(
  OPPOSITE_I32.flatMap((pair) => [pair, pair.map((op) => op + I32_TO_I64_COMPARISON)]).flatMap(([a, b]) => [
    [a, b],
    [b, a],
  ]),
);

/** @type {(list: Instruction[]) => number | undefined} */
const constantOf = (list) => (list.length === 1 ? list[0].value : undefined);

/** @type {(target: Instruction) => Instruction} */
const brIf = (target) => ({ op: Op.brIf, targets: [target] });

/** @type {(body: Instruction[]) => Instruction} */
const statement = (body) => ({ op: Op.if, type: Type.none, body });

/** @type {(item: Instruction) => boolean} */
const isPlainIf = ({ op, type, otherwise }) => op === Op.if && type === Type.none && !otherwise?.length;

/**
 * The two arms of the `&&` or `||` that ends `code`, which compiles to an `if` with a constant in one of them.
 * @type {(code: Instruction[]) => Instruction[][] | undefined}
 */
function shortCircuitArms(code) {
  const last = code.at(-1);
  if (last?.op !== Op.if || last.type !== Type.i32 || branchesTo(last).length > 0) return undefined;
  return listsOf(last).some((arm) => constantOf(arm) !== undefined) ? listsOf(last) : undefined;
}

/**
 * `code` ends in a condition. Gives code that ends in its opposite: zero or not, which is all that a branch asks.
 * @type {(code: Instruction[]) => Instruction[]}
 */
export function negated(code) {
  const [before, { op, value }] = [code.slice(0, -1), code[code.length - 1]];
  const opposite = OPPOSITE.get(op);
  if (opposite) return [...before, { op: opposite }];
  if (op === Op.i32Eqz) return before;
  if (value !== undefined) return [...before, { op, value: Number(!value) }];
  return [...code, { op: Op.i32Eqz }];
}

/**
 * As `shortCircuitArms`, but it sees through a `!`, and also gives the code that chooses the arm.
 * @type {(code: Instruction[]) => Instruction[][] | undefined}
 */
function splitCondition(code) {
  const isNegated = code.at(-1)?.op === Op.i32Eqz;
  const plain = isNegated ? code.slice(0, -1) : code;
  const arms = shortCircuitArms(plain);
  return arms && [plain.slice(0, -1), ...(isNegated ? arms.map(negated) : arms)];
}

/**
 * Runs `code`, and branches to `target` if its condition holds.
 * @type {(code: Instruction[], target: Instruction) => Instruction[]}
 */
function branchIf(code, target) {
  const [first, yes, no] = splitCondition(code) ?? [];
  if (!first) return [...code, brIf(target)];
  const [test, constant, rest] = constantOf(yes) === undefined ? [negated(first), no, yes] : [first, yes, no];
  if (constantOf(constant)) return [...branchIf(test, target), ...branchIf(rest, target)];
  return runIf(negated(test), statement(branchIf(rest, target)));
}

/**
 * Runs `code`, and then the plain `if` that is `guarded`.
 * @type {(code: Instruction[], guarded: Instruction) => Instruction[]}
 */
function runIf(code, guarded) {
  const [first, yes, no] = splitCondition(code) ?? [];
  if (first && constantOf(no) === 0) return runIf(first, statement(runIf(yes, guarded)));
  if (first && constantOf(yes) === 0) return runIf(negated(first), statement(runIf(no, guarded)));
  return [...code, guarded];
}

/**
 * Runs `code` and then `next`, with no value in between if `code` ends in `&&` or `||` and `next` only tests it.
 * @type {(code: Instruction[], next: Instruction) => Instruction[]}
 */
function joined(code, next) {
  const jump = isPlainIf(next) && next.body?.length === 1 && next.body[0].op === Op.br ? next.body[0] : undefined;
  const target = (next.op === Op.brIf ? next : jump)?.targets?.[0];
  if (target && target !== next && carriesNoValue(target)) return branchIf(code, target);
  return isPlainIf(next) ? runIf(code, next) : [...code, next];
}

/** @type {(block: Instruction) => void} */
export function threadConditions(block) {
  for (const list of listsOf(block)) {
    for (const item of list) if (item.body) threadConditions(item);
    list.splice(0, list.length, ...list.reduce(joined, []));
  }
}

/**
 * An `if` with nothing after it needs no block of its own: a branch can skip to the end of the one around it.
 * @type {(block: Instruction, exit?: Instruction) => void} `exit` ends where `block` does.
 */
export function skipToEnds(block, exit) {
  const end = block.op === Op.loop ? exit : block.type === Type.none ? block : undefined;
  for (const list of listsOf(block)) {
    for (let last = list.at(-1); end && last && isPlainIf(last); last = list.at(-1)) {
      const [tested, skipped] = [list.slice(0, -1), last];
      const skipping = branchIf(negated(tested), end);
      if (sizeOf(skipping) >= sizeOf([...tested, statement([])])) break;
      for (const jump of branchesTo(skipped)) jump.targets = jump.targets?.map((to) => (to === skipped ? end : to));
      list.splice(0, list.length, ...skipping, ...(skipped.body ?? []));
    }
    for (const item of list) if (item.body) skipToEnds(item, item === list.at(-1) ? end : undefined);
  }
}

/**
 * A block that is first left by a `br_if` is an `if` around the rest.
 * @type {(module: import("./module.js").Module, func: import("./module.js").Func) => void}
 */
export function blocksToIfs(module, func) {
  for (const list of listsIn(func.code).reverse()) {
    for (const block of list.filter(({ op, type }) => op === Op.block && type === Type.none)) {
      const body = block.body ?? [];
      const [jump] = branchesTo(block);
      const at = body.indexOf(jump);
      if (at < 0 || jump.op !== Op.brIf) continue;
      const tested = body.slice(0, at);
      // The `if` could not reach a value that lay under its condition.
      const counts = tested.map((item) => countsOf(module, func, item));
      if (counts.reduce((height, [taken, given]) => height - taken + given, 0) !== 1) continue;
      list.splice(list.indexOf(block), 0, ...negated(tested));
      Object.assign(block, statement(body.slice(at + 1)));
    }
  }
}

/**
 * A loop whose counter starts below its bound is sure to run once, so it can test at its end only.
 * @type {(loop: Instruction) => Instruction}
 */
function testedAtEnd(loop) {
  const [counter, bound, comparison, guarded, more] = loop.body ?? [];
  if (!guarded || more || !isPlainIf(guarded) || counter.op !== Op.localGet) return loop;
  if (comparison.op !== Op.i32LtS && comparison.op !== Op.i32LtU) return loop;
  const start = loop.startLimits?.[counter.index ?? 0];
  if (start === undefined || bound.value === undefined || start >= bound.value) return loop;
  const body = guarded.body ?? [];
  const [step, repeat] = body.slice(-2);
  if (repeat?.op !== Op.br || repeat.targets?.[0] !== loop || step.op !== Op.localSet) return loop;
  if (step.index !== counter.index || branchesTo(loop).length > 1) return loop;
  const isLeftEarly = branchesTo(guarded).length > 0;
  loop.body = [...body.slice(0, -2), { ...step, op: Op.localTee }, bound, comparison, brIf(loop)];
  return isLeftEarly ? Object.assign(guarded, { op: Op.block, body: [loop], otherwise: undefined }) : loop;
}

/** @type {(func: import("./module.js").Func) => void} */
export function rotateLoops({ code }) {
  for (const list of listsIn(code).reverse()) {
    for (const [at, item] of list.entries()) if (item.op === Op.loop) list[at] = testedAtEnd(item);
  }
}
