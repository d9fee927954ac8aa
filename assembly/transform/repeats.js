// Makes a function of each run of instructions that the module has many copies of, and seldom runs.
import { encode, inside, listsOf, Op, sizeOf, Type } from "./code.js";
import { runsPerEvent } from "./heat.js";
import { effectOf } from "./stack.js";

/**
 * @typedef {import("./code.js").Instruction} Instruction
 * @typedef {import("./module.js").Module} Module
 * @typedef {import("./module.js").Func} Func
 * @typedef {import("./module.js").Signature} Signature
 * @typedef {{ list: Instruction[], run: Instruction[], locals: number[] }} Place `locals` are those that it reads.
 * @typedef {{ func: Func, bytesEach: number, places: Place[], gain: number }} Repeat
 */

/** A call takes wasm3 longer than most runs do, so busy code is left as it is. */
const MAX_RUNS_PER_EVENT = 0.3;
const MIN_INSTRUCTIONS = 2;
const MAX_INSTRUCTIONS = 16;
/** Each function takes about 100 bytes of wasm3's RAM, which a smaller gain would not repay. */
const MIN_GAIN_BYTES = 14;
/** To one of the most called functions, as these will be. */
const CALL_BYTES = 2;
const LOCAL_GET_BYTES = 2;
/** Its type, length, locals and end. */
const FUNCTION_BYTES = 4;

/** @type {(index: number) => Instruction} */
const get = (index) => ({ op: Op.localGet, index });

/**
 * The function that does what a run does. It is passed what the run takes from the stack, and then the locals.
 * @type {(place: Place, taken: number[], localTypes: number[], results: number[]) => Func}
 */
function functionFor({ run, locals }, taken, localTypes, results) {
  const own = run.map((item) =>
    item.op === Op.localGet ? get(taken.length + locals.indexOf(item.index ?? 0)) : { ...item },
  );
  const code = { op: Op.block, type: results[0] ?? Type.none, body: [...[...taken.keys()].map(get), ...own] };
  return { signature: { params: [...taken, ...localTypes], results }, locals: [], code };
}

/**
 * Each run of a list that could be a function. Runs that differ only in which locals they read have the same key.
 * @type {(list: Instruction[], effects: (Signature | undefined)[]) => Generator<{ key: string, place: Place, make: () => Func }>}
 */
function* runsOf(list, effects) {
  const codes = list.map((item, at) => effects[at] && String(encode(item)));
  for (const start of list.keys()) {
    /** @type {Record<"taken" | "stack" | "locals" | "localTypes", number[]>} */
    let { taken, stack, locals, localTypes } = { taken: [], stack: [], locals: [], localTypes: [] };
    let key = "";
    for (let at = start; at < start + MAX_INSTRUCTIONS; at++) {
      const effect = effects[at];
      if (!effect) break;
      const { op, index = 0 } = list[at];
      if (op === Op.localGet && !locals.includes(index)) {
        [locals, localTypes] = [
          [...locals, index],
          [...localTypes, ...effect.results],
        ];
      }
      key += op === Op.localGet ? `local ${locals.indexOf(index)} ${effect.results};` : `${codes[at]};`;
      const spare = stack.length - effect.params.length;
      if (spare < 0) taken = [...effect.params.slice(0, -spare), ...taken];
      stack = [...stack.slice(0, Math.max(0, spare)), ...effect.results];
      if (stack.length > 1 || at + 1 - start < MIN_INSTRUCTIONS) continue;
      const place = { list, run: list.slice(start, at + 1), locals };
      yield { key, place, make: functionFor.bind(null, place, taken, localTypes, stack) };
    }
  }
}

/** @type {(module: Module) => Repeat[]} */
function findRepeats(module) {
  /** @type {Map<string, { make: () => Func, places: Place[] }>} */
  const byKey = new Map();
  const runs = runsPerEvent(module);
  const isSeldomRun = (/** @type {Instruction} */ item) => (runs.get(item) ?? 0) <= MAX_RUNS_PER_EVENT;
  for (const func of module.functions) {
    for (const list of [func.code, ...inside(func.code)].flatMap(listsOf)) {
      const effects = list.map((item) => (isSeldomRun(item) ? effectOf(module, func, item) : undefined));
      for (const { key, place, make } of runsOf(list, effects)) {
        if (!byKey.get(key)?.places.push(place)) byKey.set(key, { make, places: [place] });
      }
    }
  }
  return [...byKey.values()]
    .filter(({ places }) => places.length > 1)
    .map(({ make, places }) => {
      const bytesEach = sizeOf(places[0].run) - CALL_BYTES - LOCAL_GET_BYTES * places[0].locals.length;
      return { func: make(), bytesEach, places, gain: 0 };
    });
}

/**
 * Keeps the places that are still there and do not overlap, and works out the gain from them.
 * @type {(repeat: Repeat, gone: Set<Instruction>) => boolean} Whether it is still worth a function.
 */
function reassess(repeat, gone) {
  const claimed = new Set();
  repeat.places = repeat.places.filter(({ run }) => {
    if (run.some((item) => gone.has(item) || claimed.has(item))) return false;
    for (const item of run) claimed.add(item);
    return true;
  });
  repeat.gain = repeat.places.length * repeat.bytesEach - FUNCTION_BYTES - sizeOf(repeat.func.code.body ?? []);
  return repeat.gain >= MIN_GAIN_BYTES;
}

/** @type {(module: Module) => void} */
export function shareRepeats(module) {
  /** @type {Set<Instruction>} */
  const gone = new Set();
  for (let repeats = findRepeats(module); ;) {
    repeats = repeats.filter((repeat) => reassess(repeat, gone)).sort((a, b) => b.gain - a.gain);
    const best = repeats.shift();
    if (!best) return;
    const index = module.imports.length + module.functions.push(best.func) - 1;
    for (const { list, run, locals } of best.places) {
      list.splice(list.indexOf(run[0]), run.length, ...locals.map(get), { op: Op.call, index });
      for (const item of run) gone.add(item);
    }
  }
}
