// A function's code as a tree, read from and written to the binary format of the first WebAssembly standard.

/**
 * A branch names the instruction that it leaves or repeats, not a depth, so code can move in and out of blocks.
 * @typedef {object} Instruction
 * @property {number} op
 * @property {number} [index] Of a local, a global, a function or a type.
 * @property {number} [value] Of an `i32.const`.
 * @property {number[]} [bits] Of any other constant.
 * @property {number} [align]
 * @property {number} [offset]
 * @property {number} [type] What a block, a loop or an `if` leaves on the stack.
 * @property {Instruction[]} [body]
 * @property {Instruction[]} [otherwise]
 * @property {Instruction[]} [targets]
 * @property {import("./aliases.js").Span} [span] What a load or a store reaches, where that is known.
 * @property {Instruction[]} [replaces] Of a call that was put in place of a repeat.
 * @property {number} [limit] The most that its i32 can be, by limits.js.
 * @property {number[]} [startLimits] Of the locals, as a loop is entered.
 * @property {boolean} [isInside] Of a load or a store that cannot trap.
 */

export const Type = { none: 0x40, i32: 0x7f, i64: 0x7e, f32: 0x7d, f64: 0x7c };

export const Op = {
  unreachable: 0x00,
  nop: 0x01,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  return: 0x0f,
  call: 0x10,
  callIndirect: 0x11,
  drop: 0x1a,
  select: 0x1b,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  globalGet: 0x23,
  globalSet: 0x24,
  firstLoad: 0x28,
  i32Load: 0x28,
  i64Load: 0x29,
  i32Load8U: 0x2d,
  i32Load16U: 0x2f,
  lastLoad: 0x35,
  f32Store: 0x38,
  lastStore: 0x3e,
  i32Const: 0x41,
  i64Const: 0x42,
  f32Const: 0x43,
  f64Const: 0x44,
  i32Eqz: 0x45,
  i32Eq: 0x46,
  i32Ne: 0x47,
  i32LtS: 0x48,
  i32LtU: 0x49,
  i32GtS: 0x4a,
  i32GtU: 0x4b,
  i32LeS: 0x4c,
  i32LeU: 0x4d,
  i32GeS: 0x4e,
  i32GeU: 0x4f,
  i64Eqz: 0x50,
  i64Ne: 0x52,
  lastIntegerComparison: 0x5a,
  lastComparison: 0x66,
  i32Add: 0x6a,
  i32Mul: 0x6c,
  i32And: 0x71,
  i32Or: 0x72,
  i32Xor: 0x73,
  i32Shl: 0x74,
  i32ShrU: 0x76,
  i32Rotr: 0x78,
  lastNumeric: 0xbf,
};

/** `div` and `rem` of i32 and i64. A C compiler makes them much quicker if it knows the divisor. */
export const DIVISIONS = [0x6d, 0x6e, 0x6f, 0x70, 0x7f, 0x80, 0x81, 0x82];

const MORE = 0x80;
const DIGIT = 0x7f;
const SIGN = 0x40;

/** The module has something that this reader does not know, and must be left as it is. */
export class Unsupported extends Error {}

export class Reader {
  at = 0;

  /** @param {Uint8Array} bytes */
  constructor(bytes) {
    this.bytes = bytes;
  }

  get done() {
    return this.at >= this.bytes.length;
  }

  byte() {
    return this.bytes[this.at++];
  }

  /** @param {number} length */
  take(length) {
    return this.bytes.subarray(this.at, (this.at += length));
  }

  /** The bytes of one LEB128 number. */
  digits() {
    const digits = [this.byte()];
    while (digits[digits.length - 1] & MORE) digits.push(this.byte());
    return digits;
  }

  unsigned() {
    return this.digits().reduceRight((value, digit) => value * MORE + (digit & DIGIT), 0);
  }

  signed() {
    const digits = this.digits();
    const above = digits[digits.length - 1] & SIGN ? -1 : 0;
    return digits.reduceRight((value, digit) => value * MORE + (digit & DIGIT), above);
  }

  /** @template T @param {() => T} readItem */
  list(readItem) {
    return Array.from({ length: this.unsigned() }, readItem);
  }
}

/** @type {(value: number) => number[]} */
export const unsigned = (value) => (value < MORE ? [value] : [(value & DIGIT) | MORE, ...unsigned(value >>> 7)]);

/** @type {(value: number) => number[]} */
export const signed = (value) =>
  value >= -SIGN && value < SIGN ? [value & DIGIT] : [(value & DIGIT) | MORE, ...signed(value >> 7)];

/** @type {(op: number) => boolean} */
export const accessesMemory = (op) => op >= Op.firstLoad && op <= Op.lastStore;

/** @type {(reader: Reader, op: number, open: Instruction[]) => Instruction} */
function readInstruction(reader, op, open) {
  const target = () => open[open.length - 1 - reader.unsigned()];
  if (op >= Op.block && op <= Op.if) {
    const type = reader.byte();
    if (!Object.values(Type).includes(type)) throw new Unsupported();
    return readBlock(reader, { op, type }, open);
  }
  if (op === Op.br || op === Op.brIf) return { op, targets: [target()] };
  if (op === Op.brTable) return { op, targets: [...reader.list(target), target()] };
  if (op === Op.return) return { op: Op.br, targets: [open[0]] };
  if (op === Op.call || (op >= Op.localGet && op <= Op.globalSet)) return { op, index: reader.unsigned() };
  if (op === Op.callIndirect) return { op, index: reader.unsigned(), bits: reader.digits() };
  if (accessesMemory(op)) return { op, align: reader.unsigned(), offset: reader.unsigned() };
  if (op === Op.i32Const) return { op, value: reader.signed() };
  if (op === Op.i64Const) return { op, bits: reader.digits() };
  if (op === Op.f32Const) return { op, bits: [...reader.take(Float32Array.BYTES_PER_ELEMENT)] };
  if (op === Op.f64Const) return { op, bits: [...reader.take(Float64Array.BYTES_PER_ELEMENT)] };
  if (op <= Op.nop || op === Op.drop || op === Op.select || (op >= Op.i32Eqz && op <= Op.lastNumeric)) return { op };
  throw new Unsupported();
}

/**
 * Fills in `block`, up to its `end`. A function is a block too, and `return` is a branch to it.
 * @type {(reader: Reader, block: Instruction, around?: Instruction[]) => Instruction}
 */
export function readBlock(reader, block, around = []) {
  const open = [...around, block];
  /** @type {Instruction[]} */
  let list = (block.body = []);
  for (let op = reader.byte(); op !== Op.end; op = reader.byte()) {
    if (op === Op.else) list = block.otherwise = [];
    else list.push(readInstruction(reader, op, open));
  }
  return block;
}

/** @type {(instruction: Instruction, open?: Instruction[]) => number[]} */
export function encode(instruction, open = []) {
  const { op, index, value, bits = [], align = 0, offset, type, targets } = instruction;
  if (type !== undefined) return [op, type, ...encodeBlock(instruction, open)];
  if (op === Op.br && targets?.[0] === open[0]) return [Op.return];
  if (targets) {
    const depths = targets.flatMap((target) => unsigned(open.length - 1 - open.indexOf(target)));
    return [op, ...(op === Op.brTable ? unsigned(targets.length - 1) : []), ...depths];
  }
  if (offset !== undefined) return [op, ...unsigned(align), ...unsigned(offset)];
  if (value !== undefined) return [op, ...signed(value)];
  return [op, ...(index === undefined ? [] : unsigned(index)), ...bits];
}

/** @type {(block: Instruction, around?: Instruction[]) => number[]} */
export function encodeBlock(block, around = []) {
  const open = [...around, block];
  const [body, otherwise = []] = listsOf(block).map((list) => list.flatMap((item) => encode(item, open)));
  return [...body, ...(otherwise.length > 0 ? [Op.else] : []), ...otherwise, Op.end];
}

/** @type {(list: Instruction[]) => number} */
export const sizeOf = (list) => list.reduce((bytes, item) => bytes + encode(item).length, 0);

/** @type {(instruction: Instruction) => Instruction[][]} */
export const listsOf = ({ body, otherwise }) => [body, otherwise].filter((list) => list !== undefined);

/**
 * Everything inside a block, at any depth, in the order of the code.
 * @type {(block: Instruction, found?: Instruction[]) => Instruction[]}
 */
export function inside(block, found = []) {
  for (const list of listsOf(block)) {
    for (const item of list) {
      found.push(item);
      if (item.body) inside(item, found);
    }
  }
  return found;
}

/** @type {(block: Instruction) => Instruction[]} */
export const branchesTo = (block) => inside(block).filter(({ targets }) => targets?.includes(block));

/** Every list of instructions in a block, the outermost first. @type {(block: Instruction) => Instruction[][]} */
export const listsIn = (block) => [block, ...inside(block).filter(({ body }) => body)].flatMap(listsOf);

/** A list's instructions and all that they hold. @type {(list: Instruction[]) => Instruction[]} */
export const flattened = (list) => inside({ op: Op.block, body: list });

/** @type {(item: Instruction) => boolean} */
export const setsLocal = ({ op }) => op === Op.localSet || op === Op.localTee;

/** @type {(item: Instruction) => boolean} */
export const usesLocal = (item) => item.op === Op.localGet || setsLocal(item);

/** @type {(item: Instruction | undefined, index: number | undefined) => boolean} */
export const givesLocal = (item, index) =>
  (item?.op === Op.localGet || item?.op === Op.localTee) && item.index === index;

/** @type {(index: number) => Instruction} */
export const get = (index) => ({ op: Op.localGet, index });

/** Whether a branch to it takes no value along. @type {(target: Instruction) => boolean} */
export const carriesNoValue = ({ op, type }) => op === Op.loop || type === Type.none;

/** @type {(list: Instruction[], change?: (item: Instruction) => Instruction, copies?: Map<Instruction, Instruction>) => Instruction[]} */
export function copied(list, change = (item) => item, copies = new Map()) {
  return list.map((item) => {
    const copy = { ...change(item) };
    copies.set(item, copy);
    [copy.body, copy.otherwise] = listsOf(item).map((arm) => copied(arm, change, copies));
    copy.targets = item.targets?.map((target) => copies.get(target) ?? target);
    return copy;
  });
}
