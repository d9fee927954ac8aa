// Keeps values on the stack in place of locals, and declares no more locals than are needed.
import { branchesTo, flattened, get, givesLocal, inside, listsIn, Op, setsLocal, Type, usesLocal } from "./code.js";
import { canGoFirst } from "./harmless.js";
import { bitOf, liveAfter } from "./liveness.js";
import { countsOf, startOfValue } from "./stack.js";

/**
 * @typedef {import("./code.js").Instruction} Instruction
 * @typedef {import("./module.js").Module} Module
 * @typedef {import("./module.js").Func} Func
 */

/**
 * What next gives the value of the `local.set` at `from`, and where the code begins that puts values under that.
 * @type {(module: Module, func: Func, list: Instruction[], from: number) => { under: number, use: number } | undefined}
 */
function nextUse(module, func, list, from) {
  const { index } = list[from];
  const constant = list[from - 1]?.value;
  const start = startOfValue(module, func, list, from);
  for (let [at, under, height] = [from + 1, from + 1, 0]; at < list.length; at++) {
    const item = list[at];
    if (height === 0) under = at;
    const isSame = item.op === Op.localGet ? item.index === index : constant !== undefined && item.value === constant;
    if (isSame && height === 0) return { under, use: at };
    if (isSame && start >= 0 && canGoFirst(module, list.slice(under, at), list.slice(start, under)))
      return { under, use: at };
    const [taken, given] = countsOf(module, func, item);
    if (taken > height || flattened([item]).some((inner) => setsLocal(inner) && inner.index === index)) break;
    height += given - taken;
  }
  return undefined;
}

/** @type {(module: Module, func: Func) => void} */
export function keepOnStack(module, func) {
  for (const list of listsIn(func.code)) {
    // Backwards, so that pairs can nest.
    for (const set of list.filter(({ op }) => op === Op.localSet).reverse()) {
      const at = list.indexOf(set);
      const next = nextUse(module, func, list, at);
      if (!next) continue;
      const moved = list.splice(next.under, next.use + 1 - next.under).slice(0, -1);
      list.splice(startOfValue(module, func, list, at), 0, ...moved);
      set.op = Op.localTee;
    }
  }
}

/**
 * Gives the value that `list[at]` sets a local of its own, if that is done by renaming within the list.
 * @type {(func: Func, list: Instruction[], at: number) => boolean}
 */
function splitLocal({ signature, locals, code }, list, at) {
  const { index } = list[at];
  const isLive = (/** @type {Map<Instruction, bigint>} */ live, /** @type {Instruction} */ item) =>
    Boolean((live.get(item) ?? 0n) & bitOf(index));
  const before = liveAfter(code);
  const last = list.findIndex((item, i) => i >= at && !isLive(before, item));
  const uses = flattened(list.slice(at, last + 1)).filter((item) => usesLocal(item) && item.index === index);
  for (const use of uses) use.index = signature.params.length + locals.length;
  // A branch may have taken the value further.
  if (last >= 0 && !isLive(liveAfter(code), list[at])) return locals.push(Type.i32) > 0;
  for (const use of uses) use.index = index;
  return false;
}

/**
 * A new local starts as 0 and takes no bytes, where an old one must be set.
 * @type {(func: Func) => void}
 */
export function useFreshZeros(func) {
  const loops = inside(func.code).filter(({ op }) => op === Op.loop);
  const repeated = new Set(loops.flatMap(listsIn));
  for (const list of listsIn(func.code).filter((one) => !repeated.has(one))) {
    for (let at = list.length - 1; at > 0; at--) {
      if (list[at].op === Op.localSet && list[at - 1].value === 0 && splitLocal(func, list, at)) list.splice(--at, 2);
    }
  }
}

/**
 * The compiler may write `a && b` and `a || b` as `x = a; if (x) x = b; x`. Makes an `if` with a value of that.
 * @type {(func: Func) => void}
 */
export function yieldConditions({ code }) {
  for (const list of listsIn(code)) {
    for (const [at, choice] of list.entries()) {
      const [body, after] = [choice.body ?? [], list[at + 1]];
      if (choice.op !== Op.if || choice.type !== Type.none || choice.otherwise || after?.op !== Op.localGet) continue;
      const { index = 0 } = after;
      const isTested = givesLocal(list[list[at - 1]?.op === Op.i32Eqz ? at - 2 : at - 1], index);
      const last = body.at(-1);
      if (!isTested || last?.op !== Op.localSet || last.index !== index || branchesTo(choice).length > 0) continue;
      Object.assign(choice, { type: Type.i32, body: body.slice(0, -1), otherwise: [get(index)] });
      after.op = Op.localTee;
    }
  }
}

/** @type {(func: Func) => void} */
export function dropUnreadSets({ code }) {
  const live = liveAfter(code);
  const isUnread = (/** @type {Instruction} */ item) =>
    setsLocal(item) && !((live.get(item) ?? 0n) & bitOf(item.index));
  /** @type {(item: Instruction) => Instruction[]} */
  const rewritten = (item) => (!isUnread(item) ? [item] : item.op === Op.localSet ? [{ op: Op.drop }] : []);
  for (const list of listsIn(code)) list.splice(0, list.length, ...list.flatMap(rewritten));
}

/**
 * For each local, those that cannot share its place: one is set while the other is live.
 * @type {(func: Func) => bigint[]}
 */
function clashesOf({ signature, locals, code }) {
  const live = liveAfter(code);
  const clashes = [...signature.params, ...locals].map(() => 0n);
  /** @type {(index: number, others: bigint) => void} */
  const note = (index, others) => {
    clashes[index] |= others;
    for (const other of clashes.keys()) if (others & bitOf(other)) clashes[other] |= bitOf(index);
  };
  for (const item of inside(code).filter(setsLocal)) note(item.index ?? 0, live.get(item) ?? 0n);
  const entry = { op: Op.nop };
  const atEntry = liveAfter({ op: Op.block, body: [entry, code] }).get(entry) ?? 0n;
  for (const index of signature.params.keys()) note(index, atEntry);
  return clashes;
}

/**
 * Locals share a place where they can, parameters included. Those of a type go together, to be declared at once.
 * @type {(func: Func) => void}
 */
export function packLocals(func) {
  const { params } = func.signature;
  const [types, clashes] = [[...params, ...func.locals], clashesOf(func)];
  const uses = inside(func.code).filter(usesLocal);
  const places = params.map((type, index) => ({ type, holds: bitOf(index) }));
  const used = [...types.keys()].filter((index) => index >= params.length && uses.some((use) => use.index === index));
  for (const index of used.sort((a, b) => types[a] - types[b])) {
    const free = places.find(({ type, holds }) => type === types[index] && !(holds & clashes[index]));
    if (free) free.holds |= bitOf(index);
    else places.push({ type: types[index], holds: bitOf(index) });
  }
  for (const use of uses) use.index = places.findIndex(({ holds }) => holds & bitOf(use.index));
  func.locals = places.slice(params.length).map(({ type }) => type);
  for (const list of listsIn(func.code)) {
    for (let at = list.length - 1; at > 0; at--) {
      const [from, to] = [list[at - 1], list[at]];
      if (!to || from.op !== Op.localGet || !setsLocal(to) || from.index !== to.index) continue;
      // A copy from a place to itself.
      list.splice(at - 1, 2, ...(to.op === Op.localTee ? [from] : []));
    }
  }
}
