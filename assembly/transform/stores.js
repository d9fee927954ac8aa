// Makes one store of several side by side, as code that resets or copies a record has.
import { get, listsIn, Op, signed, sizeOf } from "./code.js";

/**
 * @typedef {import("./code.js").Instruction} Instruction
 * @typedef {{ local?: number, align?: number, address: number, bytes: number, value: number }} Fill `address` counts from the `local`.
 */

/** The stores of an i32 by their width in bytes, and of an i64. */
const STORES = new Map([
  [1, 0x3a],
  [2, 0x3b],
  [4, 0x36],
  [8, 0x37],
]);
const WORD_BYTES = 4;
const BITS_PER_BYTE = 8;
/** A pointer, a value and a store. */
const FILL_INSTRUCTIONS = 3;

/** @type {(list: Instruction[], at: number) => Fill | undefined} */
function fillAt(list, at) {
  const [pointer, constant, store] = list.slice(at, at + FILL_INSTRUCTIONS);
  if (!store?.isInside) return undefined;
  const isFloatZero = store.op === Op.f32Store && constant.op === Op.f32Const && constant.bits?.every((bits) => !bits);
  const [bytes] = isFloatZero ? [WORD_BYTES] : ([...STORES].find(([, op]) => op === store.op) ?? []);
  const [value, offset] = [isFloatZero ? 0 : constant.value, store.offset ?? 0];
  if (!bytes || value === undefined) return undefined;
  if (pointer.op === Op.localGet) return { local: pointer.index, align: store.align, address: offset, bytes, value };
  return pointer.value === undefined ? undefined : { address: pointer.value + offset, bytes, value };
}

/** @type {(fill: Fill) => Instruction[]} */
const codeOf = ({ local, address, bytes, value, align = Math.log2(bytes) }) => [
  local === undefined ? { op: Op.i32Const, value: address } : get(local),
  bytes > WORD_BYTES ? { op: Op.i64Const, bits: signed(value) } : { op: Op.i32Const, value },
  { op: STORES.get(bytes) ?? 0, align, offset: local === undefined ? 0 : address },
];

/**
 * One aligned store for two of the same width, if they are its halves.
 * @type {(low: Fill, high: Fill) => Fill | undefined}
 */
function paired(low, high) {
  const bytes = 2 * low.bytes;
  if (high.bytes !== low.bytes || high.address !== low.address + low.bytes || low.address % bytes !== 0) return;
  if (bytes <= WORD_BYTES) {
    const bits = BITS_PER_BYTE * low.bytes;
    return { ...low, bytes, value: (low.value & (2 ** bits - 1)) | (high.value << bits) };
  }
  // The constant of an i64 is written here as an i32, so its high half can only repeat the sign.
  return low.bytes === WORD_BYTES && high.value === (low.value < 0 ? -1 : 0) ? { ...low, bytes } : undefined;
}

/** @type {(fills: Fill[]) => Instruction[]} */
function merged(fills) {
  const sorted = fills.toSorted((a, b) => a.address - b.address);
  const overlap = sorted.some(({ address, bytes }, i) => address + bytes > sorted[i + 1]?.address);
  if (overlap) return fills.flatMap(codeOf);
  for (let i = 0; i + 1 < sorted.length; i++) {
    const pair = paired(sorted[i], sorted[i + 1]);
    if (pair) return merged(sorted.toSpliced(i, 2, pair));
  }
  return sorted.flatMap(codeOf);
}

/** @type {(func: import("./module.js").Func) => void} */
export function mergeStores({ code }) {
  for (const list of listsIn(code)) {
    for (let at = 0; at < list.length; at++) {
      /** @type {Fill[]} */
      const fills = [];
      for (let fill; (fill = fillAt(list, at + FILL_INSTRUCTIONS * fills.length));) {
        if (fills.length > 0 && fill.local !== fills[0].local) break;
        fills.push(fill);
      }
      const [before, after] = [list.slice(at, at + FILL_INSTRUCTIONS * fills.length), merged(fills)];
      if (sizeOf(after) < sizeOf(before)) list.splice(at, before.length, ...after);
    }
  }
}

/** The address to copy to, the one to copy from, a load and a store. */
const COPY_INSTRUCTIONS = 4;

/** Of a word, between constant addresses. @type {(list: Instruction[], at: number) => { to: number, from: number } | undefined} */
function copyAt(list, at) {
  const [to, from, load, store] = list.slice(at, at + COPY_INSTRUCTIONS);
  const isCopy = store?.op === STORES.get(WORD_BYTES) && load.op === Op.i32Load && !load.offset && !store.offset;
  return isCopy && to.value !== undefined && from.value !== undefined ? { to: to.value, from: from.value } : undefined;
}

/** @type {(module: import("./module.js").Module, func: import("./module.js").Func) => void} */
export function mergeCopies({ memoryBytes }, { code }) {
  const bytes = 2 * WORD_BYTES;
  for (const list of listsIn(code)) {
    for (let at = 0; at < list.length; at++) {
      const [low, high] = [copyAt(list, at), copyAt(list, at + COPY_INSTRUCTIONS)];
      if (!low || high?.to !== low.to + WORD_BYTES || high.from !== low.from + WORD_BYTES) continue;
      const isInside = [low.to, low.from].every((address) => address >= 0 && address + bytes <= memoryBytes);
      if (!isInside || Math.abs(low.to - low.from) < bytes) continue;
      const accesses = [Op.i64Load, STORES.get(bytes) ?? 0].map((op) => ({ op, align: 0, offset: 0 }));
      list.splice(at, 2 * COPY_INSTRUCTIONS, ...list.slice(at, at + 2), ...accesses);
    }
  }
}
