/**
 * Makes a module count the instructions that it runs. Each function adds up its own in a local, in whole ticks, and
 * settles with a global before it calls, returns or stops, since a local can stay in a register.
 */
import {
  ByteReader,
  i64Constant,
  mapSections,
  MUTABLE,
  Opcode,
  Section,
  TYPES,
  unsignedBytes,
  withEntry,
  withLength,
} from "./binary.js";
import type { ModuleFacts } from "./inspect.js";
import { classOfOpcode, OPERATION_CLASSES, type OperationWeights } from "./operations.js";

/** The count is in ticks, this many to a weight of 1. */
export const TICKS_PER_UNIT = 2 ** 16;
const MAX_TICKS = 2 ** 62;
/** Far more would not fit the count's 64 bits. */
const MAX_WEIGHT = 1e9;

const EXPORTED_GLOBAL = 3;

/** Control may leave or arrive just after each of these. */
const endsRun = (opcode: number): boolean =>
  opcode === Opcode.unreachable || (opcode >= Opcode.loop && opcode <= Opcode.callIndirect);

const leavesFunction = (opcode: number): boolean =>
  opcode === Opcode.unreachable || (opcode >= Opcode.return && opcode <= Opcode.callIndirect);

interface Meter {
  facts: ModuleFacts;
  weights: OperationWeights;
  importCount: number;
  /** The index of the global, as bytes. */
  counter: number[];
  limitTicks: number;
}

/** The code to add to a function whose own count is in `local`. */
function countingCode(
  { counter, limitTicks }: Meter,
  local: number[],
): { charge(cost: number): number[]; settle: number[]; trapIfOverLimit: number[] } {
  const [getOwn, setOwn] = [Opcode.localGet, Opcode.localSet].map((opcode) => [opcode, ...local]);
  const total = [Opcode.globalGet, ...counter, ...getOwn, Opcode.i64Add];
  const settle = [...total, Opcode.globalSet, ...counter, ...i64Constant(0), ...setOwn];
  const isOverLimit = [...total, ...i64Constant(limitTicks), Opcode.i64GtS];
  return {
    charge: (cost) => getOwn.concat(i64Constant(Math.round(cost * TICKS_PER_UNIT)), Opcode.i64Add, setOwn),
    settle,
    trapIfOverLimit: [...isOverLimit, Opcode.if, TYPES[""], ...settle, Opcode.unreachable, Opcode.end],
  };
}

function meterBody(body: Uint8Array, index: number, meter: Meter): Uint8Array {
  const [parameters, result] = meter.facts.signatures[index].split("->");
  const reader = new ByteReader(body);
  let localCount = parameters ? parameters.split(",").length : 0;
  for (let groups = reader.unsigned(); groups > 0; groups--) {
    localCount += reader.unsigned();
    reader.skipType();
  }
  const { charge, settle, trapIfOverLimit } = countingCode(meter, unsignedBytes(localCount));
  // In a block, so that a branch to the function's end also comes to the last settling.
  const out = [...withEntry(body.subarray(0, reader.at), [1, TYPES.i64]), Opcode.block, TYPES[result]];
  let copied = reader.at;
  let cost = 0;
  while (!reader.done) {
    const at = reader.at;
    const opcode = reader.byte();
    const operand = reader.operands(opcode);
    const callsImport = opcode === Opcode.call && operand! < meter.importCount;
    const operationClass = callsImport ? "importCall" : classOfOpcode(opcode);
    if (operationClass) cost += meter.weights[operationClass];
    if (!endsRun(opcode)) continue;

    if (cost > 0) out.push(...charge(cost));
    cost = 0;
    while (copied < at) out.push(body[copied++]);
    if (leavesFunction(opcode)) out.push(...settle);
    // Recursion can last for ever without a loop, and every cycle of calls has one of these in it.
    if (opcode === Opcode.callIndirect || (opcode === Opcode.call && operand! >= index)) out.push(...trapIfOverLimit);
    while (copied < reader.at) out.push(body[copied++]);
    if (opcode === Opcode.loop) out.push(...trapIfOverLimit);
  }
  out.push(...settle, Opcode.end);
  return Uint8Array.from(out);
}

function meterCode(section: Uint8Array, meter: Meter): Uint8Array {
  const reader = new ByteReader(section);
  const count = reader.unsigned();
  const parts = [section.subarray(0, reader.at)];
  for (let i = 0; i < count; i++) parts.push(withLength(meterBody(reader.sized(), meter.importCount + i, meter)));
  return Buffer.concat(parts);
}

function checkCosts(weights: OperationWeights, limit: number): void {
  for (const name of OPERATION_CLASSES) {
    if (!(weights[name] >= 0 && weights[name] <= MAX_WEIGHT)) {
      throw new RangeError(`the weight of ${name} is ${weights[name]}, but must be from 0 to ${MAX_WEIGHT}`);
    }
  }
  if (!(limit >= 0)) throw new RangeError(`the limit of an event's cost is ${limit}, but must be at least 0`);
}

/**
 * A checked module, changed to add the weight of each instruction that it runs to the exported global `counterName`.
 * A loop or a recursive call traps once the count is above `limit`. The count is exact at each call, at the end, and at
 * that trap or an `unreachable`. Any other trap loses what its function has run since it began or last called.
 */
export function withMetering(
  bytes: Uint8Array,
  facts: ModuleFacts,
  weights: OperationWeights,
  limit: number,
): { bytes: Uint8Array; counterName: string } {
  checkCosts(weights, limit);
  let counterName = "picket_spent";
  while (facts.exportIndex.has(counterName)) counterName += "_";

  const counter = unsignedBytes(facts.globals.length);
  const importCount = facts.signatures.length - facts.functions.size;
  const limitTicks = Math.min(Math.floor(limit * TICKS_PER_UNIT), MAX_TICKS);
  const meter: Meter = { facts, weights, importCount, counter, limitTicks };
  const metered = mapSections(bytes, (id, content) => {
    // Firmware has all three sections. The count starts far below 0, so that no limit binds before the first event.
    if (id === Section.global) return withEntry(content, [TYPES.i64, MUTABLE, ...i64Constant(-MAX_TICKS), Opcode.end]);
    if (id === Section.export) {
      return withEntry(content, [...withLength(Buffer.from(counterName)), EXPORTED_GLOBAL, ...counter]);
    }
    return id === Section.code ? meterCode(content, meter) : content;
  });
  return { bytes: metered, counterName };
}
