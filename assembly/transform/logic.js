// Makes arithmetic of `&&`, `||` and `?:` where what they would skip is harmless, and shortens tests for zero.
import { negated } from "./branches.js";
import { givesLocal, listsOf, Op, Type } from "./code.js";
import { canGoFirst, isHarmless } from "./harmless.js";
import { startOfValue } from "./stack.js";
import { widthOf, WORD_BITS } from "./widths.js";

/**
 * @typedef {import("./code.js").Instruction} Instruction
 * @typedef {import("./module.js").Module} Module
 * @typedef {import("./module.js").Func} Func
 * @typedef {{ module: Module, func: Func, isTested: boolean }} Context `isTested` if it only matters whether the result is 0.
 */

const TESTS = [Op.if, Op.brIf, Op.i32Eqz, Op.select];

/** @type {(code: Instruction[], ...ops: number[]) => Instruction[]} */
const then = (code, ...ops) => [...code, ...ops.map((op) => ({ op }))];

/** @type {(context: Context, code: Instruction[]) => boolean} */
const givesTruth = ({ module, func }, code) => widthOf(module, func, code) <= 1;

/** `a != 0`. @type {(context: Context, a: Instruction[]) => Instruction[]} */
const asTruth = (context, a) => (context.isTested || givesTruth(context, a) ? a : then(a, Op.i32Eqz, Op.i32Eqz));

/** @typedef {(context: Context, a: Instruction[], b: Instruction[]) => Instruction[] | undefined} Join */

/** `a ? b : 0`. @type {Join} */
function both(context, a, b) {
  const [widthA, widthB] = [a, b].map((code) => widthOf(context.module, context.func, code));
  if (widthA <= 1) return then([...a, ...b], widthB <= 1 ? Op.i32And : Op.i32Mul);
  const cannotWrap = widthB <= 1 || widthA + widthB <= WORD_BITS;
  return then([...(context.isTested && cannotWrap ? a : then(a, Op.i32Eqz, Op.i32Eqz)), ...b], Op.i32Mul);
}

/** `a ? 0 : b`. @type {Join} */
const onlySecond = (context, a, b) =>
  givesTruth(context, b) ? then([...a, ...b], Op.i32LtU) : then([...then(a, Op.i32Eqz), ...b], Op.i32Mul);

/** `a ? 1 : b`. @type {Join} */
const either = (context, a, b) =>
  context.isTested || givesTruth(context, b) ? then([...asTruth(context, a), ...b], Op.i32Or) : undefined;

/** `a ? b : 1`. @type {Join} */
function implies(context, a, b) {
  if (!context.isTested && !givesTruth(context, b)) return undefined;
  return givesTruth(context, a) ? then([...a, ...b], Op.i32LeU) : then([...then(a, Op.i32Eqz), ...b], Op.i32Or);
}

/** By which arm of an `if` is a constant, and then by that constant. */
const JOINS = [
  [onlySecond, either],
  [both, implies],
];

/** @type {(context: Context, condition: Instruction[], choice: Instruction) => Instruction[] | undefined} */
function withoutBranch(context, condition, choice) {
  const arms = listsOf(choice);
  const tested = condition[condition.length - 1];
  /** @type {(arm: Instruction[]) => boolean} */
  const repeatsIt = ([{ op, index }, more]) => !more && op === Op.localGet && givesLocal(tested, index);
  if (repeatsIt(arms[0]) && (context.isTested || givesTruth(context, condition)))
    arms[0][0] = { op: Op.i32Const, value: 1 };
  if (repeatsIt(arms[1])) arms[1][0] = { op: Op.i32Const, value: 0 };
  for (const [i, [{ value = -1 }, more]] of arms.entries()) {
    const [join, rest] = [JOINS[i][value], arms[1 - i]];
    if (join && !more && isHarmless(context.module, rest)) return join(context, condition, rest);
  }
  return undefined;
}

/**
 * `x < n || x == n` is `x < n + 1`. The cases of a `switch` are tested so. `code` is all but the `or`.
 * @type {(code: Instruction[]) => Instruction[] | undefined}
 */
function asRange(code) {
  const [local, bound, isEqual] = code.slice(-3);
  if (isEqual?.op !== Op.i32Eq || local.op !== Op.localGet || !bound.value || bound.value < 0) return undefined;
  /** @type {Instruction[]} */
  const below = bound.value === 1 ? [{ op: Op.i32Eqz }] : [bound, { op: Op.i32LtU }];
  const before = code.slice(0, -3 - below.length);
  if (!givesLocal(before.at(-1), local.index)) return undefined;
  const isBelow = below.every(
    ({ op, value }, i) => code[before.length + i].op === op && code[before.length + i].value === value,
  );
  return isBelow ? then([...before, { ...bound, value: (bound.value + 1) | 0 }], Op.i32LtU) : undefined;
}

/** Whether `mask` has every bit that `code` may give. @type {(context: Context, code: Instruction[], mask: Instruction) => boolean} */
function keepsAll({ module, func }, code, { value }) {
  return value !== undefined && ((2 ** widthOf(module, func, code) - 1) & ~value) === 0;
}

/**
 * `c ? a : b` as a `select`, which works out `a` and `b` first.
 * @type {(context: Context, code: Instruction[], choice: Instruction) => Instruction[] | undefined}
 */
function asSelect({ module, func }, code, choice) {
  const [arms, start] = [listsOf(choice).flat(), startOfValue(module, func, code, code.length)];
  if (start < 0 || !canGoFirst(module, arms, code.slice(start))) return undefined;
  return then(code.toSpliced(start, 0, ...arms), Op.select);
}

/**
 * Code that does what `code` and then `item` do, if there is a shorter way.
 * @type {(context: Context, code: Instruction[], item: Instruction) => Instruction[] | undefined}
 */
function shortened(context, code, item) {
  const [before, last] = [code.slice(0, -1), code.at(-1)];
  if (!last) return undefined;
  switch (item.op) {
    case Op.i32Ne:
      return last.value === 0 ? asTruth(context, before) : undefined;
    case Op.i64Ne:
      return last.op === Op.i64Const && last.bits?.[0] === 0 ? then(before, Op.i64Eqz, Op.i32Eqz) : undefined;
    case Op.i32Eqz:
      return last.op === Op.i32Eqz ? asTruth(context, before) : negated(code);
    case Op.i32And:
      return keepsAll(context, before, last) ? before : undefined;
    case Op.brIf:
      return last.value === 0 ? before : undefined;
    case Op.i32Or:
      return asRange(code);
    case Op.if:
      if (last.op !== Op.i32Eqz || !item.otherwise?.length) {
        if (item.type === Type.none) return undefined;
        const joined = item.type === Type.i32 ? withoutBranch(context, code, item) : undefined;
        return joined ?? asSelect(context, code, item);
      }
      [item.body, item.otherwise] = [item.otherwise, item.body];
      return shortened(context, before, item) ?? [...before, item];
    default:
      return undefined;
  }
}

/** @type {(module: Module, func: Func, list?: Instruction[], isResultTested?: boolean) => void} */
export function simplifyLogic(module, func, list = func.code.body ?? [], isResultTested = false) {
  /** @type {Instruction[]} */
  let done = [];
  for (const [at, item] of list.entries()) {
    const isTested = at + 1 < list.length ? TESTS.includes(list[at + 1].op) : isResultTested;
    for (const arm of listsOf(item)) simplifyLogic(module, func, arm, item.type === Type.i32 && isTested);
    done = shortened({ module, func, isTested }, done, item) ?? [...done, item];
  }
  list.splice(0, list.length, ...done);
}
