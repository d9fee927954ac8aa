// Keeps a value in a local, where a function would work it out again.
import { effectsIn, mayOverlap } from "./aliases.js";
import { encode, flattened, get, givesLocal, listsOf, Op, setsLocal, sizeOf } from "./code.js";
import { effectOf, startOfValue } from "./stack.js";

/**
 * @typedef {import("./code.js").Instruction} Instruction
 * @typedef {import("./module.js").Module} Module
 * @typedef {import("./module.js").Func} Func
 * @typedef {{ list: Instruction[], code: Instruction[] }} Place
 * @typedef {{ type: number, reads: import("./aliases.js").Span[], places: Place[] }} Value The first place is always passed on the way to the others.
 */

/** Of a `local.get` or a `local.tee`. */
const LOCAL_BYTES = 2;

/** @type {(module: Module, func: Func, effectsOf: (code: Instruction[]) => import("./aliases.js").Effects) => Value[]} */
function valuesOf(module, func, effectsOf) {
  /** @type {Value[]} */
  const values = [];

  /** Drops the values that `item` may change. @type {(item: Instruction, atHand: Map<string, Value>) => void} */
  function forget(item, atHand) {
    const [{ writes }, sets] = [effectsOf([item]), flattened([item]).filter(setsLocal)];
    for (const [key, { reads, places }] of atHand) {
      const isSet = sets.some(({ index }) => places[0].code.some((part) => givesLocal(part, index)));
      if (isSet || mayOverlap(reads, writes)) atHand.delete(key);
    }
  }

  /** @type {(list: Instruction[], atHand: Map<string, Value>) => void} */
  function visit(list, atHand) {
    for (const [at, item] of list.entries()) {
      if (item.op === Op.loop) forget(item, atHand);
      for (const arm of listsOf(item)) visit(arm, new Map(atHand));
      forget(item, atHand);
      const [type] = effectOf(module, func, item)?.results ?? [];
      const start = type ? startOfValue(module, func, list, at + 1) : -1;
      const code = start < 0 ? [] : list.slice(start, at + 1);
      if (!code.every((part) => effectOf(module, func, part)) || sizeOf(code) <= LOCAL_BYTES) continue;
      const { reads, writes } = effectsOf(code);
      if (writes.length > 0) continue;
      const key = String(code.map((part) => encode(part)));
      const value = atHand.get(key) ?? { type, reads, places: [] };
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
  const effectsOf = effectsIn(module);
  for (const func of module.functions) {
    for (;;) {
      const [best] = valuesOf(module, func, effectsOf).sort((a, b) => gainOf(b) - gainOf(a));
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
