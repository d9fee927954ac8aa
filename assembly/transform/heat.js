// A guess, from the code's shape alone, of how often each instruction runs in one event.
import { inside, listsOf, Op } from "./code.js";

/** @typedef {import("./code.js").Instruction} Instruction */

/** A call takes wasm3 longer than most short runs of code do, so busier code is given no more calls. */
const MAX_RUNS_PER_EVENT = 0.3;
const TURNS_OF_A_LOOP = 8;
const SHARE_ENTERING_AN_IF = 0.25;
const SHARE_PASSING_A_BRANCH = 0.5;

/** @type {(item: Instruction) => boolean} */
function mayLeave({ op, body }) {
  const last = body?.at(-1);
  return op === Op.brIf || (op === Op.if && last?.op === Op.br && last.targets?.[0].op !== Op.loop);
}

/**
 * Notes how often each instruction runs if its block is entered `entries` times.
 * @type {(block: Instruction, entries: number, runs: Map<Instruction, number>) => void}
 */
function countRuns(block, entries, runs) {
  const factor = { [Op.loop]: TURNS_OF_A_LOOP, [Op.if]: SHARE_ENTERING_AN_IF }[block.op] ?? 1;
  for (const list of listsOf(block)) {
    let count = entries * factor;
    for (const item of list) {
      runs.set(item, count);
      countRuns(item, count, runs);
      if (mayLeave(item)) count *= SHARE_PASSING_A_BRANCH;
    }
  }
}

/** @type {(module: import("./module.js").Module) => Map<Instruction, number>} */
function runsPerEvent({ imports, functions }) {
  /** @type {Map<Instruction, number>} */
  const runs = new Map();
  const sites = functions.flatMap(({ code }, caller) =>
    inside(code)
      .filter(({ op }) => op === Op.call)
      .map((call) => ({ caller, call })),
  );
  const reached = new Set();
  // Callers come first. A recursive call adds nothing.
  /** @type {(i: number) => void} */
  const visit = (i) => {
    if (reached.has(i)) return;
    reached.add(i);
    const calls = sites.filter(({ call }) => call.index === imports.length + i);
    for (const { caller } of calls) visit(caller);
    // One that no function calls is the host's to call.
    const entries = calls.length === 0 ? 1 : calls.reduce((sum, { call }) => sum + (runs.get(call) ?? 0), 0);
    countRuns(functions[i].code, entries, runs);
  };
  for (const i of functions.keys()) visit(i);
  return runs;
}

/** @type {(module: import("./module.js").Module) => (item: Instruction) => boolean} */
export function seldomRun(module) {
  const runs = runsPerEvent(module);
  return (item) => (runs.get(item) ?? 0) <= MAX_RUNS_PER_EVENT;
}
