// Which runs of instructions could be a function, and what that function would be.
import { copied, DIVISIONS, encode, flattened, get, listsIn, Op, setsLocal, Type, usesLocal } from "./code.js";
import { bitOf, liveAfter } from "./liveness.js";
import { effectOf } from "./stack.js";

/**
 * @typedef {import("./code.js").Instruction} Instruction
 * @typedef {import("./module.js").Module} Module
 * @typedef {import("./module.js").Func} Func
 * @typedef {import("./module.js").Signature} Signature
 * @typedef {object} Run
 * @property {Func} func
 * @property {Instruction[]} list
 * @property {Instruction[]} code A slice of `list`.
 * @property {Signature} signature What it takes from the stack, and leaves there.
 * @property {string} outline Its instructions, without their locals and constants.
 * @typedef {{ run: Run, key: string, passed: Instruction[], make: () => Func }} Shape Runs with one key can share a function.
 */

const MAX_INSTRUCTIONS = 16;
/** With more, the ways to pass some of them are too many to try. */
const MAX_CONSTANTS = 3;

/** @type {(func: Func, index?: number) => number} */
const typeOfLocal = ({ signature, locals }, index = 0) =>
  signature.params[index] ?? locals[index - signature.params.length];

/**
 * Undefined for what cannot move to another function, or if `stack` does not show the types.
 * @type {(module: Module, func: Func, item: Instruction, stack: number[]) => Signature | undefined}
 */
function movableEffect(module, func, item, stack) {
  const { op, type, index } = item;
  if (type !== undefined) {
    const all = flattened([item]);
    const staysInside = all.every(({ targets = [] }) => targets.every((target) => all.includes(target)));
    if (all.length > MAX_INSTRUCTIONS || !staysInside || all.some(setsLocal)) return undefined;
    return { params: op === Op.if ? [Type.i32] : [], results: type === Type.none ? [] : [type] };
  }
  if (setsLocal(item)) {
    const params = [typeOfLocal(func, index)];
    return { params, results: op === Op.localTee ? params : [] };
  }
  const chosen = stack.at(-2);
  if (op === Op.select && chosen) return { params: [chosen, chosen, Type.i32], results: [chosen] };
  return effectOf(module, func, item);
}

/**
 * The runs that begin at `start`. One may set a local only if nothing after it reads that.
 * @type {(module: Module, func: Func, list: Instruction[], start: number, live: Map<Instruction, bigint>) => Generator<Run>}
 */
function* runsFrom(module, func, list, start, live) {
  /** @type {Signature} */
  let { params, results } = { params: [], results: [] };
  let [set, outline] = [0n, ""];
  for (const [i, item] of list.slice(start, start + MAX_INSTRUCTIONS).entries()) {
    const effect = movableEffect(module, func, item, results);
    // A division stays with its divisor.
    if (!effect || (i === 0 && DIVISIONS.includes(item.op))) return;
    if (setsLocal(item)) set |= bitOf(item.index);
    outline += `${item.op} ${usesLocal(item) ? "" : (item.index ?? item.offset)};`;
    const spare = results.length - effect.params.length;
    if (spare < 0) params = [...effect.params.slice(0, -spare), ...params];
    results = [...results.slice(0, Math.max(0, spare)), ...effect.results];
    if (results.length > 1 || set & (live.get(item) ?? 0n)) continue;
    yield { func, list, code: list.slice(start, start + i + 1), signature: { params, results }, outline };
  }
}

/** @type {(module: Module, func: Func) => Run[]} */
export function runsOf(module, func) {
  const live = liveAfter(func.code);
  return listsIn(func.code).flatMap((list) => list.flatMap((_, at) => [...runsFrom(module, func, list, at, live)]));
}

/** @type {(item: Instruction) => string} */
const nameOf = (item) => (usesLocal(item) ? `local ${item.index}` : `constant ${item.value}`);

/**
 * The function is passed what the run takes from the stack, then the locals that it reads and the `constants`.
 * @type {(run: Run, all: Instruction[], constants: number[]) => Shape}
 */
function shapeOf(run, all, constants) {
  const { func, code } = run;
  const { params, results } = run.signature;
  const varies = (/** @type {Instruction} */ item) => usesLocal(item) || constants.includes(item.value ?? NaN);
  const firsts = all
    .filter(varies)
    .filter((item, i, items) => items.findIndex((other) => nameOf(other) === nameOf(item)) === i);
  const [passed, own] = [firsts.filter((item) => !setsLocal(item)), firsts.filter(setsLocal)];
  const names = [...passed, ...own].map(nameOf);
  const typeOf = (/** @type {Instruction} */ item) => (usesLocal(item) ? typeOfLocal(func, item.index) : Type.i32);
  /** @type {(item: Instruction) => Instruction} */
  const moved = (item) =>
    varies(item)
      ? { op: setsLocal(item) ? item.op : Op.localGet, index: params.length + names.indexOf(nameOf(item)) }
      : { ...item, span: undefined, isInside: undefined, replaces: undefined };
  const body = copied(code, moved);
  const signature = { params: [...params, ...passed.map(typeOf)], results };
  const make = () => ({
    signature,
    locals: own.map(typeOf),
    code: { op: Op.block, type: results[0] ?? Type.none, body: [...[...params.keys()].map(get), ...body] },
  });
  return {
    run,
    key: `${signature.params};${own.map(typeOf)};${body.map((item) => encode(item, [{ op: Op.block }]))}`,
    passed,
    make,
  };
}

/**
 * A shape for each choice of which constants to pass.
 * @type {(run: Run) => Shape[]}
 */
export function shapesOf(run) {
  const all = flattened(run.code);
  const divisors = all.filter((_, at) => DIVISIONS.includes(all[at + 1]?.op)).map(({ value }) => value);
  const constants = [...new Set(all.flatMap(({ value }) => value ?? []))].filter((value) => !divisors.includes(value));
  /** @type {number[][]} */
  let choices = [[]];
  if (constants.length <= MAX_CONSTANTS)
    for (const value of constants) choices = choices.flatMap((some) => [some, [...some, value]]);
  return choices.map((some) => shapeOf(run, all, some));
}
