// Takes a module's functions out of its bytes, and puts them back.
import { encodeBlock, Op, readBlock, Reader, Type, unsigned, Unsupported } from "./code.js";

/**
 * @typedef {import("./code.js").Instruction} Instruction
 * @typedef {{ params: number[], results: number[] }} Signature
 * @typedef {{ signature: Signature, locals: number[], code: Instruction }} Func `locals` are types, after the parameters.
 * @typedef {{ name: Uint8Array, kind: number, index: number }} Export
 * @typedef {{ index: number }} Reference To a function.
 * @typedef {{ place: number[], entries: Reference[] }} Segment
 * @typedef {object} Module
 * @property {Map<number, Uint8Array>} sections
 * @property {Signature[]} types
 * @property {Signature[]} imports Only the functions, which take the first indexes.
 * @property {Func[]} functions
 * @property {number[][]} globals As bytes.
 * @property {Export[]} exports
 * @property {Segment[]} segments Of the table.
 * @property {Reference[]} start One at most.
 * @property {number} memoryBytes What `__heap_base` says that every host gives it. 0 if it does not say.
 */

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const Section = { type: 1, import: 2, function: 3, global: 6, export: 7, start: 8, element: 9, code: 10, data: 11 };
const FUNCTION_TYPE = 0x60;
const FUNCTION_KIND = 0;
const GLOBAL_KIND = 3;
export const PAGE_BYTES = 65536;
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

/** @type {(reader: Reader) => Export} */
const readExport = (reader) => ({ name: readSized(reader), kind: reader.byte(), index: reader.unsigned() });

/** @type {(reader: Reader) => Segment} */
function readSegment(reader) {
  expectKind(reader.byte(), IN_FIRST_TABLE);
  return { place: constantExpression(reader), entries: reader.list(() => ({ index: reader.unsigned() })) };
}

/** @type {(exports: Export[], globals: number[][]) => number} */
function declaredBytes(exports, globals) {
  const found = exports.find(
    ({ name, kind }) => kind === GLOBAL_KIND && String.fromCharCode(...name) === "__heap_base",
  );
  const [, isMutable, op, ...value] = globals[found?.index ?? -1] ?? [];
  return op === Op.i32Const && !isMutable ? Math.min(new Reader(Uint8Array.from(value)).signed(), PAGE_BYTES) : 0;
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
  const exports = entries(sections.get(Section.export), readExport);
  const segments = entries(sections.get(Section.element), readSegment);
  const start = sections.has(Section.start) ? [{ index: new Reader(sections.get(Section.start)).unsigned() }] : [];
  const memoryBytes = declaredBytes(exports, globals);
  return { sections, types, imports, functions, globals, exports, segments, start, memoryBytes };
}

/**
 * What names a function from outside the code.
 * @type {(module: Module) => Reference[]}
 */
export const entryPoints = ({ exports, segments, start }) => [
  ...exports.filter(({ kind }) => kind === FUNCTION_KIND),
  ...segments.flatMap(({ entries }) => entries),
  ...start,
];

/** @type {(signature: Signature) => number[]} */
export const encodeSignature = ({ params, results }) => [FUNCTION_TYPE, ...sized(params), ...sized(results)];

/** @type {(func: Func) => number[]} */
function encodeFunction({ locals, code }) {
  const starts = [...locals.keys()].filter((i) => locals[i] !== locals[i - 1]);
  const runs = starts.map((start, i) => [...unsigned((starts[i + 1] ?? locals.length) - start), locals[start]]);
  return sized([...listed(runs), ...encodeBlock(code)]);
}

/** @type {(module: Module) => Uint8Array} */
export function writeModule(module) {
  const types = module.types.map(encodeSignature);
  const typeIndexes = module.functions.map(({ signature }) => {
    const type = encodeSignature(signature);
    const index = types.findIndex((other) => String(other) === String(type));
    return unsigned(index < 0 ? types.push(type) - 1 : index);
  });
  /** @type {(item: Export) => number[]} */
  const exported = ({ name, kind, index }) => [...sized(name), kind, ...unsigned(index)];
  /** @type {(segment: Segment) => number[]} */
  const filled = ({ place, entries }) => [
    IN_FIRST_TABLE,
    ...place,
    ...listed(entries.map(({ index }) => unsigned(index))),
  ];
  /** @type {Record<number, () => number[]>} */
  const writers = {
    [Section.type]: () => listed(types),
    [Section.function]: () => listed(typeIndexes),
    [Section.global]: () => listed(module.globals),
    [Section.export]: () => listed(module.exports.map(exported)),
    [Section.start]: () => module.start.flatMap(({ index }) => unsigned(index)),
    [Section.element]: () => listed(module.segments.map(filled)),
    [Section.code]: () => listed(module.functions.map(encodeFunction)),
  };
  if (module.globals.length > 0 && !module.sections.has(Section.global))
    module.sections.set(Section.global, new Uint8Array());
  const sections = [...module.sections]
    .sort(([a], [b]) => a - b)
    .flatMap(([id, old]) => [id, ...sized(writers[id]?.() ?? old)]);
  return Uint8Array.from([...HEADER, ...sections]);
}
