// Takes a module's functions out of its bytes, and puts them back with the most called first.
import { encodeBlock, inside, Op, readBlock, Reader, Type, unsigned, Unsupported } from "./code.js";

/**
 * @typedef {import("./code.js").Instruction} Instruction
 * @typedef {{ params: number[], results: number[] }} Signature
 * @typedef {{ signature: Signature, locals: number[], code: Instruction }} Func `locals` are types, after the parameters.
 * @typedef {object} Module
 * @property {Map<number, Uint8Array>} sections
 * @property {Signature[]} types
 * @property {Signature[]} imports Only the functions, which take the first indexes.
 * @property {Func[]} functions
 * @property {number[][]} globals As bytes.
 */

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const Section = { type: 1, import: 2, function: 3, global: 6, export: 7, start: 8, element: 9, code: 10, data: 11 };
const FUNCTION_TYPE = 0x60;
const FUNCTION_KIND = 0;
/** The first standard's only kind of element segment. */
const IN_FIRST_TABLE = 0;

/** @type {(bytes: number[] | Uint8Array) => number[]} */
const sized = (bytes) => [...unsigned(bytes.length), ...bytes];
/** @type {(items: number[][]) => number[]} */
const listed = (items) => [...unsigned(items.length), ...items.flat()];

/** @type {(actual: number, known: number) => void} */
function expectKind(actual, known) {
  if (actual !== known) throw new Unsupported();
}

/** @type {<T>(section: Uint8Array | undefined, readItem: (reader: Reader) => T) => T[]} */
function entries(section, readItem) {
  if (!section) return [];
  const reader = new Reader(section);
  return reader.list(() => readItem(reader));
}

/** @type {(reader: Reader) => Signature} */
function readSignature(reader) {
  expectKind(reader.byte(), FUNCTION_TYPE);
  const [params, results] = [reader.list(() => readType(reader)), reader.list(() => readType(reader))];
  if (results.length > 1) throw new Unsupported();
  return { params, results };
}

/** @type {(reader: Reader) => number} */
function readType(reader) {
  const type = reader.byte();
  if (!Object.values(Type).includes(type)) throw new Unsupported();
  return type;
}

/** @type {(reader: Reader) => Uint8Array} */
const readSized = (reader) => reader.take(reader.unsigned());

/** @type {(reader: Reader) => number[]} */
const constantExpression = (reader) => encodeBlock(readBlock(reader, { op: Op.block }));

/** @type {(reader: Reader, signature: Signature) => Func} */
function readFunction(reader, signature) {
  const locals = reader.list(() => Array(reader.unsigned()).fill(readType(reader))).flat();
  return { signature, locals, code: readBlock(reader, { op: Op.block, type: signature.results[0] ?? Type.none }) };
}

/** @type {(bytes: Uint8Array) => Module} */
export function readModule(bytes) {
  const file = new Reader(bytes.subarray(HEADER.length));
  const sections = new Map();
  while (!file.done) {
    const id = file.byte();
    // A custom section, such as a debugger's names, may speak of the functions as they were.
    if (id < Section.type || id > Section.data) throw new Unsupported();
    sections.set(id, readSized(file));
  }
  const types = entries(sections.get(Section.type), readSignature);
  const imports = entries(sections.get(Section.import), (reader) => {
    // Its module's name, and its own.
    readSized(reader);
    readSized(reader);
    expectKind(reader.byte(), FUNCTION_KIND);
    return types[reader.unsigned()];
  });
  const signatures = entries(sections.get(Section.function), (reader) => types[reader.unsigned()]);
  const bodies = entries(sections.get(Section.code), readSized);
  const functions = bodies.map((body, i) => readFunction(new Reader(body), signatures[i]));
  const globals = entries(sections.get(Section.global), (reader) => {
    const [type, mutability] = [readType(reader), reader.byte()];
    return [type, mutability, ...constantExpression(reader)];
  });
  return { sections, types, imports, functions, globals };
}

/** @type {(signature: Signature) => number[]} */
export const encodeSignature = ({ params, results }) => [FUNCTION_TYPE, ...sized(params), ...sized(results)];

/** @type {(func: Func) => number[]} */
function encodeFunction({ locals, code }) {
  const starts = [...locals.keys()].filter((i) => locals[i] !== locals[i - 1]);
  const runs = starts.map((start, i) => [...unsigned((starts[i + 1] ?? locals.length) - start), locals[start]]);
  return sized([...listed(runs), ...encodeBlock(code)]);
}

/**
 * A call takes a byte less if it is to one of the first 128 functions. Gives the new index of each old one.
 * @type {(module: Module) => (index: number) => number}
 */
function sortFunctions({ imports, functions }) {
  const calls = functions.flatMap(({ code }) => inside(code)).filter(({ op }) => op === Op.call);
  const callsTo = Array(imports.length + functions.length).fill(0);
  for (const { index = 0 } of calls) callsTo[index]++;
  const order = [...functions.keys()].sort((a, b) => callsTo[imports.length + b] - callsTo[imports.length + a]);
  functions.splice(0, functions.length, ...order.map((i) => functions[i]));
  /** @type {(index: number) => number} */
  const moved = (index) => (index < imports.length ? index : imports.length + order.indexOf(index - imports.length));
  for (const call of calls) call.index = moved(call.index ?? 0);
  return moved;
}

/** @type {(module: Module) => Uint8Array} */
export function writeModule(module) {
  const moved = sortFunctions(module);
  const types = module.types.map(encodeSignature);
  const typeIndexes = module.functions.map(({ signature }) => {
    const type = encodeSignature(signature);
    const index = types.findIndex((other) => String(other) === String(type));
    return unsigned(index < 0 ? types.push(type) - 1 : index);
  });
  /** @type {(reader: Reader) => number[]} */
  const functionIndex = (reader) => unsigned(moved(reader.unsigned()));
  /** @type {(reader: Reader) => number[]} */
  const exported = (reader) => {
    const [name, kind] = [sized(readSized(reader)), reader.byte()];
    return [...name, kind, ...(kind === FUNCTION_KIND ? functionIndex(reader) : reader.digits())];
  };
  /** @type {(reader: Reader) => number[]} */
  const segment = (reader) => {
    expectKind(reader.byte(), IN_FIRST_TABLE);
    return [IN_FIRST_TABLE, ...constantExpression(reader), ...listed(reader.list(() => functionIndex(reader)))];
  };
  /** @type {Record<number, (old: Uint8Array) => number[]>} */
  const writers = {
    [Section.type]: () => listed(types),
    [Section.function]: () => listed(typeIndexes),
    [Section.global]: () => listed(module.globals),
    [Section.export]: (old) => listed(entries(old, exported)),
    [Section.start]: (old) => functionIndex(new Reader(old)),
    [Section.element]: (old) => listed(entries(old, segment)),
    [Section.code]: () => listed(module.functions.map(encodeFunction)),
  };
  if (module.globals.length > 0 && !module.sections.has(Section.global))
    module.sections.set(Section.global, new Uint8Array());
  const sections = [...module.sections]
    .sort(([a], [b]) => a - b)
    .flatMap(([id, old]) => [id, ...sized(writers[id]?.(old) ?? old)]);
  return Uint8Array.from([...HEADER, ...sections]);
}
