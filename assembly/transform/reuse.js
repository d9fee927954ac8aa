// Keeps a value in a local, where a function would work it out again.
import { encode, flattened, get, inside, listsOf, Op, setsLocal, sizeOf } from "./code.js";
import { effectOf, startOfValue } from "./stack.js";

/**
 * @typedef {import("./code.js").Instruction} Instruction
 * @typedef {import("./module.js").Module} Module
 * @typedef {import("./module.js").Func} Func
 * @typedef {{ list: Instruction[], code: Instruction[] }} Place
 * @typedef {{ type: number, places: Place[] }} Value The first place is always passed on the way to the others.
 */

/** Of a `local.get` or a `local.tee`. */
const LOCAL_BYTES = 2;

/**
 * Gives a test of whether an instruction may change memory or a global. A call to the host may.
 * @type {(module: Module) => (item: Instruction) => boolean}
 */
function writersOf({ imports, functions }) {
  /** @type {Map<number, boolean>} */
  const known = new Map();
  /** @type {(item: Instruction) => boolean} */
  function writes({ op, index = 0 }) {
    if (op !== Op.call)
      return op === Op.globalSet || op === Op.callIndirect || (op > Op.lastLoad && op <= Op.lastStore);
    if (!known.has(index)) {
      // This is also the answer for a recursive call.
      known.set(index, true);
      if (index >= imports.length) known.set(index, inside(functions[index - imports.length].code).some(writes));
    }
    return known.get(index) ?? true;
  }
  return writes;
}

/** @type {(module: Module, func: Func, writes: (item: Instruction) => boolean) => Value[]} */
function valuesOf(module, func, writes) {
  /** @type {Value[]} */
  const values = [];
  /** @type {(item: Instruction, value: Value) => boolean} */
  const spoils = (item, { places: [{ code }] }) =>
    setsLocal(item)
      ? code.some(({ op, index }) => op === Op.localGet && index === item.index)
      : writes(item) && code.some(({ op }) => op !== Op.i32Const);

  /** @type {(list: Instruction[], atHand: Map<string, Value>) => void} */
  function visit(list, atHand) {
    for (const [at, item] of list.entries()) {
      const forget = () => {
        const all = flattened([item]);
        for (const [key, value] of atHand) if (all.some((inner) => spoils(inner, value))) atHand.delete(key);
      };
      if (item.op === Op.loop) forget();
      for (const arm of listsOf(item)) visit(arm, new Map(atHand));
      forget();
      const [type] = effectOf(module, func, item)?.results ?? [];
      const start = type ? startOfValue(module, func, list, at + 1) : -1;
      const code = start < 0 ? [] : list.slice(start, at + 1);
      if (!code.every((part) => effectOf(module, func, part) && !writes(part)) || sizeOf(code) <= LOCAL_BYTES) continue;
      const key = String(code.map((part) => encode(part)));
      const value = atHand.get(key) ?? { type, places: [] };
      if (value.places.push({ list, code }) === 1) values.push(value);
      atHand.set(key, value);
    }
  }
  visit(func.code.body ?? [], new Map());
  return values;
}

/** @type {(value: Value) => number} */
const gainOf = ({ places }) => (places.length - 1) * (sizeOf(places[0].code) - LOCAL_BYTES) - LOCAL_BYTES;

/** @type {(module: Module) => void} */
export function reuseValues(module) {
  const writes = writersOf(module);
  for (const func of module.functions) {
    for (;;) {
      const [best] = valuesOf(module, func, writes).sort((a, b) => gainOf(b) - gainOf(a));
      if (!best || gainOf(best) <= 0) break;
      const index = func.signature.params.length + func.locals.push(best.type) - 1;
      for (const [i, { list, code }] of best.places.entries()) {
        list.splice(
          list.indexOf(code[0]),
          code.length,
          ...(i > 0 ? [get(index)] : [...code, { op: Op.localTee, index }]),
        );
      }
    }
  }
}
