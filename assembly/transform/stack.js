// What each instruction takes from the stack and leaves there.
import { accessesMemory, carriesNoValue, listsIn, Op, Type } from "./code.js";

/**
 * @typedef {import("./code.js").Instruction} Instruction
 * @typedef {import("./module.js").Signature} Signature
 */

const { i32, i64, f32, f64 } = Type;

/** @type {(from: number, ...results: number[]) => [number[], number[]]} */
const unary = (from, ...results) => [[from], results];
/** @type {(from: number, to?: number) => [number[], number[]]} */
const binary = (from, to = from) => [[from, from], [to]];
/** @type {(type: number) => [number[], number[]]} */
const store = (type) => [[i32, type], []];
/** @type {(type: number) => [number[], number[]]} */
const constant = (type) => [[], [type]];

/**
 * Opcodes from the previous row's last to this row's, starting at the first load.
 * @type {[last: number, effect?: [params: number[], results: number[]]][]}
 */
const RANGES = [
  [0x27],
  [0x28, unary(i32, i32)], // loads
  [0x29, unary(i32, i64)],
  [0x2a, unary(i32, f32)],
  [0x2b, unary(i32, f64)],
  [0x2f, unary(i32, i32)],
  [0x35, unary(i32, i64)],
  [0x36, store(i32)],
  [0x37, store(i64)],
  [0x38, store(f32)],
  [0x39, store(f64)],
  [0x3b, store(i32)],
  [0x3e, store(i64)],
  [0x40], // the memory's size
  [0x41, constant(i32)],
  [0x42, constant(i64)],
  [0x43, constant(f32)],
  [0x44, constant(f64)],
  [0x45, unary(i32, i32)], // comparisons
  [0x4f, binary(i32)],
  [0x50, unary(i64, i32)],
  [0x5a, binary(i64, i32)],
  [0x60, binary(f32, i32)],
  [0x66, binary(f64, i32)],
  [0x69, unary(i32, i32)], // arithmetic
  [0x78, binary(i32)],
  [0x7b, unary(i64, i64)],
  [0x8a, binary(i64)],
  [0x91, unary(f32, f32)],
  [0x98, binary(f32)],
  [0x9f, unary(f64, f64)],
  [0xa6, binary(f64)],
  [0xa7, unary(i64, i32)], // conversions
  [0xa9, unary(f32, i32)],
  [0xab, unary(f64, i32)],
  [0xad, unary(i32, i64)],
  [0xaf, unary(f32, i64)],
  [0xb1, unary(f64, i64)],
  [0xb3, unary(i32, f32)],
  [0xb5, unary(i64, f32)],
  [0xb6, unary(f64, f32)],
  [0xb8, unary(i32, f64)],
  [0xba, unary(i64, f64)],
  [0xbb, unary(f32, f64)],
  [0xbc, unary(f32, i32)],
  [0xbd, unary(f64, i64)],
  [0xbe, unary(i32, f32)],
  [0xbf, unary(i64, f64)],
];

/**
 * Of a call, a `local.get` or `global.get`, a constant, arithmetic, a load or a store. Of anything else it is undefined.
 * @type {(module: import("./module.js").Module, func: import("./module.js").Func, instruction: Instruction) => Signature | undefined}
 */
export function effectOf({ imports, functions, globals }, { signature, locals }, { op, index = 0 }) {
  if (op === Op.call) return imports[index] ?? functions[index - imports.length].signature;
  if (op === Op.localGet) return { params: [], results: [[...signature.params, ...locals][index]] };
  if (op === Op.globalGet) return { params: [], results: [globals[index][0]] };
  const effect = RANGES.find(([last]) => op <= last)?.[1];
  return effect && { params: effect[0], results: effect[1] };
}

/** @type {Record<number, [taken: number, given: number]>} */
const COUNTS_OF_ANY_TYPE = {
  [Op.drop]: [1, 0],
  [Op.select]: [3, 1],
  [Op.localSet]: [1, 0],
  [Op.localTee]: [1, 1],
};

/**
 * How many values an instruction takes and gives. One that is not known here, such as a `br`, counts as taking all.
 * @type {(module: import("./module.js").Module, func: import("./module.js").Func, instruction: Instruction) => [taken: number, given: number]}
 */
export function countsOf(module, func, instruction) {
  const { op, type, targets } = instruction;
  if (op === Op.brIf && targets?.every(carriesNoValue)) return [1, 0];
  if (type !== undefined) return [op === Op.if ? 1 : 0, type === Type.none ? 0 : 1];
  const effect = effectOf(module, func, instruction);
  return effect ? [effect.params.length, effect.results.length] : (COUNTS_OF_ANY_TYPE[op] ?? [Infinity, 0]);
}

/**
 * Where the code begins that gives the topmost value at `end`, and takes none. Negative if the list does not show that.
 * @type {(module: import("./module.js").Module, func: import("./module.js").Func, list: Instruction[], end: number) => number}
 */
export function startOfValue(module, func, list, end) {
  let [at, wanted] = [end, 1];
  while (wanted > 0 && --at >= 0) {
    const [taken, given] = countsOf(module, func, list[at]);
    wanted += taken - given;
  }
  return at;
}

/**
 * The loads and stores, with what gave the pointer of each, where their list shows that.
 * @type {(module: import("./module.js").Module, func: import("./module.js").Func) => { list: Instruction[], pointer: Instruction, access: Instruction }[]}
 */
export function accessesOf(module, func) {
  const found = [];
  for (const list of listsIn(func.code)) {
    /** @type {Instruction[]} What gave each of the topmost values. */
    let givers = [];
    for (const item of list) {
      const [count, given] = countsOf(module, func, item);
      const pointer = givers[givers.length - count];
      if (accessesMemory(item.op) && pointer) found.push({ list, pointer, access: item });
      givers = givers.slice(0, Math.max(0, givers.length - count));
      if (given > 0) givers.push(item);
    }
  }
  return found;
}
