/** Estimates of what wasm3 allocates on a 32-bit chip. The tests hold them above what runs in QEMU need. */
import { type FunctionFacts, inspectModule } from "../module/inspect.js";
import type { Firmware } from "../module/load.js";
import { expandMacros } from "../module/macros.js";

/** wasm3's structures and its value stack. */
const FIXED_BYTES = 10 * 1024;
const BYTES_PER_FUNCTION = 96;
/** Threaded code has a word for each operation and operand. This is the mean over a module. */
const MEAN_GROWTH = 4.5;
/** A few functions can be denser than the mean, and small pages waste more. */
const HIGH_GROWTH = 6;

// As in boards/runtimes/wasm3/code-cache.c.
const SHORT_FUNCTION_BYTES = 16;
const LEAST_PAGE_BYTES = 168;
const MOST_PAGE_BYTES = 1032;
/** wasm3 opens another page for each `else` within an `else`. */
const PARTLY_FILLED_PAGES = 3;
const MAX_CONSTANTS_BYTES = 256;

export interface Wasm3Heap {
  /** With every function compiled at once. */
  wholeBytes: number;
  /** With room for just the heaviest chain of calls. In this much, no event can run out of heap. */
  leastBytes: number;
}

/** `expandedBytes` is its length with the code of its macros in place, which is what wasm3 compiles. */
type Body = FunctionFacts & { expandedBytes: number };

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const most = (values: number[]): number => values.reduce((best, value) => Math.max(best, value), 0);

/** Such a function is compiled once, when the module loads. */
export const isShort = ({ bytes }: FunctionFacts): boolean => bytes <= SHORT_FUNCTION_BYTES;

/** A short function's code is never dropped. */
const keptBytes = (body: Body): number => (isShort(body) ? HIGH_GROWTH * body.expandedBytes : 0);

const constantsBytes = (body: Body): number => Math.min(body.bytes / 2, MAX_CONSTANTS_BYTES);

const runningBytes = (body: Body): number =>
  isShort(body) ? 0 : HIGH_GROWTH * body.expandedBytes + constantsBytes(body) + PARTLY_FILLED_PAGES * LEAST_PAGE_BYTES;

/** The most code that can be running at once. It works up from the functions that call no other. */
function heaviestChainBytes(functions: Map<number, Body>, tableFunctions: Set<number>): number {
  const chainBytes = new Map<number, number>();
  const waiting = new Map(functions);
  for (let before = Infinity; waiting.size < before;) {
    before = waiting.size;
    for (const [index, body] of waiting) {
      const callees = [...body.callees, ...(body.callsThroughTable ? tableFunctions : [])];
      if (callees.some((callee) => waiting.has(callee))) continue;
      chainBytes.set(index, runningBytes(body) + most(callees.map((callee) => chainBytes.get(callee) ?? 0)));
      waiting.delete(index);
    }
  }
  // Those left recurse, or lead to a function that does. They might all be running.
  return sum([...waiting.values()].map(runningBytes)) + most([...chainBytes.values()]);
}

export function wasm3Heap({ bytes, memoryBytes }: Pick<Firmware, "bytes" | "memoryBytes">): Wasm3Heap {
  const facts = inspectModule(bytes);
  const expanded = inspectModule(expandMacros(bytes, facts)).functions;
  const functions = new Map(
    [...facts.functions].map(([index, body]) => [index, { ...body, expandedBytes: expanded.get(index)!.bytes }]),
  );
  const bodies = [...functions.values()];
  const loadedBytes = FIXED_BYTES + memoryBytes + BYTES_PER_FUNCTION * bodies.length;
  const wholeBytes = loadedBytes + Math.ceil(MEAN_GROWTH * sum(bodies.map((body) => body.expandedBytes)));
  // Pages are trimmed only when their function is done.
  const untrimmedBytes = PARTLY_FILLED_PAGES * MOST_PAGE_BYTES;
  const onDemandBytes =
    loadedBytes + untrimmedBytes + sum(bodies.map(keptBytes)) + heaviestChainBytes(functions, facts.tableFunctions);
  return { wholeBytes, leastBytes: Math.min(wholeBytes, Math.ceil(onDemandBytes)) };
}
