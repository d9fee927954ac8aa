/**
 * A macro is a very short function that only works on its arguments as they lie on the stack, so its code can stand in
 * for a call to it. An immutable global is one too, for its value. Boards run them so, and
 * boards/runtimes/wasm3/macros.c has the same rule.
 */
import { ByteReader, mapSections, MUTABLE, Opcode, Section, withLength } from "./binary.js";
import type { ModuleFacts } from "./inspect.js";

/** Of its body. The code of a longer one would take more of a board's memory than the calls. */
const MAX_MACRO_BYTES = 14;

/** The code of each, by the index of its function or global. */
type Macros = Map<number, Uint8Array | undefined>;

const needsNoFrame = (opcode: number): boolean =>
  opcode === Opcode.call ||
  opcode === Opcode.select ||
  opcode === Opcode.globalGet ||
  (opcode >= Opcode.firstLoad && opcode <= Opcode.lastStore) ||
  (opcode >= Opcode.i32Const && opcode <= Opcode.lastNumeric);

/** What follows the `local.get` of each parameter, or undefined if the function is no macro. */
function macroCode(body: Uint8Array, signature: string): Uint8Array | undefined {
  const reader = new ByteReader(body.subarray(0, -1));
  if (body.length > MAX_MACRO_BYTES || reader.byte() !== 0) return undefined;
  const parameters = signature.split("->")[0].split(",").filter(Boolean);
  if (!parameters.every((_, i) => reader.byte() === Opcode.localGet && reader.byte() === i)) return undefined;
  const code = reader.bytes.subarray(reader.at);
  while (!reader.done) {
    const opcode = reader.byte();
    if (!needsNoFrame(opcode)) return undefined;
    reader.operands(opcode);
  }
  return code;
}

function constantsOf(globalSection: Uint8Array): Macros {
  const reader = new ByteReader(globalSection);
  const values = Array.from({ length: reader.unsigned() }, () => {
    reader.skipType();
    const [mutability, start] = [reader.byte(), reader.at];
    for (let opcode = reader.byte(); opcode !== Opcode.end; opcode = reader.byte()) reader.operands(opcode);
    return mutability === MUTABLE ? undefined : globalSection.subarray(start, reader.at - 1);
  });
  return new Map(values.entries());
}

function expandBody(body: Uint8Array, use: number, macros: Macros): Uint8Array {
  const reader = new ByteReader(body);
  for (let groups = reader.unsigned(); groups > 0; groups--) {
    reader.unsigned();
    reader.skipType();
  }
  const parts: Uint8Array[] = [];
  let copied = 0;
  while (!reader.done) {
    const [at, opcode] = [reader.at, reader.byte()];
    const operand = reader.operands(opcode);
    const code = opcode === use && macros.get(operand!);
    if (!code) continue;
    parts.push(body.subarray(copied, at), code);
    copied = reader.at;
  }
  return Buffer.concat([...parts, body.subarray(copied)]);
}

/** A checked module, with each macro's code in place of the calls to it. A call within that code stays one. */
export function expandMacros(bytes: Uint8Array, { signatures, functions }: ModuleFacts): Uint8Array {
  let constants: Macros = new Map();
  return mapSections(bytes, (id, content) => {
    if (id === Section.global) constants = constantsOf(content);
    if (id !== Section.code) return content;
    const reader = new ByteReader(content);
    reader.unsigned();
    const count = content.subarray(0, reader.at);
    const bodies = [...functions.keys()].map((index) => ({ index, body: reader.sized() }));
    const macros = new Map(bodies.map(({ index, body }) => [index, macroCode(body, signatures[index])]));
    const expanded = bodies.map(({ body }) =>
      expandBody(expandBody(body, Opcode.call, macros), Opcode.globalGet, constants),
    );
    return Buffer.concat([count, ...expanded.map(withLength)]);
  });
}
