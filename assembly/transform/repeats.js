// Makes a function of each run of instructions that the module has many copies of. In busy code it makes only macros.
import { encodeBlock, inside, listsOf, Op, sizeOf } from "./code.js";
import { callsMacro, FUNCTION_BYTES, isMacro } from "./functions.js";
import { seldomRun } from "./heat.js";
import { encodeSignature } from "./module.js";
import { runsOf, shapesOf } from "./runs.js";

/**
 * @typedef {import("./code.js").Instruction} Instruction
 * @typedef {import("./module.js").Module} Module
 * @typedef {import("./module.js").Func} Func
 * @typedef {import("./runs.js").Run} Run
 * @typedef {{ func: Func, bytes: number, uses: number }} Repeat `uses` is an estimate.
 * @typedef {{ list: Instruction[], code: Instruction[], passed: Instruction[], saved: number, repeat: Repeat }} Place
 * @typedef {Map<Instruction, Place[]>} Places By their first instruction.
 */

/** Each function takes about 100 bytes of wasm3's RAM, which a smaller gain would not repay. */
const MIN_GAIN_BYTES = 4;
/** To one of the first 128 functions. */
const CALL_BYTES = 2;
/** A call to any other takes a byte more. A function needs about so many calls to push one of them out. */
const CALLS_OF_THE_LAST = 6;
const DECLARATION_BYTES = 2;
const ROUNDS = 6;

/**
 * The runs that have a like one elsewhere, locals and constants apart.
 * @type {(module: Module) => Run[]}
 */
function findRuns(module) {
  // A call within a macro would be a real one.
  const runs = module.functions.filter((func) => !isMacro(func)).flatMap((func) => runsOf(module, func));
  return [...grouped(runs, ({ outline }) => outline).values()].filter((alike) => alike.length > 1).flat();
}

/** @type {(func: Func) => string} */
const textOf = ({ signature, code }) => `${encodeSignature(signature)};${encodeBlock(code)}`;

/** @type {(func: Func) => number} */
const costOf = ({ locals, code }) =>
  FUNCTION_BYTES + DECLARATION_BYTES * locals.length + encodeBlock(code).length + MIN_GAIN_BYTES;

/** @type {(module: Module) => Place[]} */
function findPlaces(module) {
  const shapes = findRuns(module).flatMap(shapesOf);
  const isSeldomRun = seldomRun(module);
  const macros = new Map(module.functions.filter(isMacro).map((func) => [textOf(func), func]));
  return [...grouped(shapes, ({ key }) => key).values()].flatMap((alike) => {
    if (alike.length < 2) return [];
    const made = alike[0].make();
    const func = macros.get(textOf(made)) ?? made;
    const bytes = func === made ? costOf(made) : 0;
    const takesNoTime = isMacro(func) && !inside(func.code).some((item) => callsMacro(module, item));
    const allowed = alike.filter(({ run }) => takesNoTime || isSeldomRun(run.code[0]));
    const repeat = { func, bytes, uses: allowed.length };
    return allowed.map(({ run: { list, code }, passed }) => {
      return { list, code, passed, saved: sizeOf(code) - sizeOf(passed) - CALL_BYTES, repeat };
    });
  });
}

/** What a place saves, less its share of what the function costs. @type {(place: Place) => number} */
const gainOf = ({ saved, repeat: { bytes, uses } }) =>
  bytes === 0 ? saved : saved - (bytes + Math.min(uses, CALLS_OF_THE_LAST)) / uses;

/**
 * The places in a list, at any depth, that do not overlap and gain the most.
 * @type {(list: Instruction[], places: Places) => { gain: number, chosen: Place[] }}
 */
function choose(list, places) {
  const bestFrom = Array(list.length + 1).fill({ gain: 0, chosen: [] });
  for (let at = list.length - 1; at >= 0; at--) {
    let best = bestFrom[at + 1];
    for (const inner of listsOf(list[at]).map((arm) => choose(arm, places))) {
      best = { gain: best.gain + inner.gain, chosen: [...inner.chosen, ...best.chosen] };
    }
    for (const place of places.get(list[at]) ?? []) {
      const rest = bestFrom[at + place.code.length];
      const gain = gainOf(place) + rest.gain;
      if (gain > best.gain) best = { gain, chosen: [place, ...rest.chosen] };
    }
    bestFrom[at] = best;
  }
  return bestFrom[0];
}

/** @template K, V @param {V[]} items @param {(item: V) => K} keyOf */
function grouped(items, keyOf) {
  /** @type {Map<K, V[]>} */
  const groups = new Map();
  for (const item of items) if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return groups;
}

/**
 * Which places are best depends on how many share each function, and the reverse. So each is worked out in turn.
 * @type {(module: Module) => void}
 */
export function shareRepeats(module) {
  const found = findPlaces(module).filter((place) => gainOf(place) > 0);
  const places = grouped(found, ({ code }) => code[0]);
  const repeats = new Set(found.map(({ repeat }) => repeat));
  /** @type {Map<Repeat, Place[]>} */
  let chosen = new Map();
  for (let round = 1; round <= ROUNDS; round++) {
    const all = module.functions.flatMap(({ code }) => choose(code.body ?? [], places).chosen);
    chosen = grouped(all, ({ repeat }) => repeat);
    // An estimate that moved at once would give up on a function that loses to others which will themselves go.
    const step = round / ROUNDS;
    for (const repeat of repeats) repeat.uses += step * ((chosen.get(repeat)?.length ?? 0) - repeat.uses);
  }
  for (const [{ func }, uses] of chosen) {
    if (uses.reduce((sum, place) => sum + gainOf(place), 0) < 0) continue;
    if (!module.functions.includes(func)) module.functions.push(func);
    const index = module.imports.length + module.functions.indexOf(func);
    for (const { list, code, passed } of uses) {
      const call = { op: Op.call, index, replaces: code };
      list.splice(list.indexOf(code[0]), code.length, ...passed.map((item) => ({ ...item })), call);
    }
  }
}
