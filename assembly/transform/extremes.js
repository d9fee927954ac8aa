// The first standard has no `min` or `max` of integers, so the compiler spells each one out. This shares them.
import { flattened, get, givesLocal, listsIn, Op, setsLocal, Type } from "./code.js";
import { seldomRun } from "./heat.js";
import { startOfValue } from "./stack.js";

/**
 * @typedef {import("./code.js").Instruction} Instruction
 * @typedef {import("./module.js").Module} Module
 * @typedef {import("./module.js").Func} Func
 */

/** The comparisons that choose alike, since it does not matter which of two equal values is taken; then the reverse. */
const CHOICES = [
  { alike: [Op.i32LtS, Op.i32LeS], reverse: Op.i32GtS },
  { alike: [Op.i32GtS, Op.i32GeS], reverse: Op.i32LtS },
  { alike: [Op.i32LtU, Op.i32LeU], reverse: Op.i32GtU },
  { alike: [Op.i32GtU, Op.i32GeU], reverse: Op.i32LtU },
];
/** Two operands, the comparison and the `select`. */
const CHOICE_INSTRUCTIONS = 4;
/** Fewer would not pay for the function. */
const MIN_USES = 3;

/** @type {(giver: Instruction, again: Instruction) => boolean} */
function givesSame(giver, again) {
  if (again.op === Op.i32Const) return giver.value === again.value;
  return again.op === Op.localGet && givesLocal(giver, again.index);
}

/**
 * If the code at `at` chooses between the two values under it by comparing them: what holds when it takes the first.
 * @type {(module: Module, func: Func, list: Instruction[], at: number) => number | undefined}
 */
function choiceAt(module, func, list, at) {
  const [left, right, comparison, select] = list.slice(at, at + CHOICE_INSTRUCTIONS);
  const choice = select?.op === Op.select && CHOICES.find(({ alike }) => alike.includes(comparison.op));
  const start = choice ? startOfValue(module, func, list, at) : -1;
  if (!choice || start < 1) return undefined;
  const [first, second] = [list[start - 1], list[at - 1]];
  if (flattened(list.slice(start, at)).some((item) => setsLocal(item) && item.index === first.index)) return undefined;
  if (givesSame(first, left) && givesSame(second, right)) return choice.alike[0];
  return givesSame(first, right) && givesSame(second, left) ? choice.reverse : undefined;
}

/** @type {(comparison: number) => Func} */
function chooser(comparison) {
  const body = [...[0, 1, 0, 1].map(get), { op: comparison }, { op: Op.select }];
  const signature = { params: [Type.i32, Type.i32], results: [Type.i32] };
  return { signature, locals: [], code: { op: Op.block, type: Type.i32, body } };
}

/** @type {(module: Module) => void} */
export function shareExtremes(module) {
  const isSeldomRun = seldomRun(module);
  const places = module.functions.flatMap((func) =>
    listsIn(func.code).flatMap((list) =>
      list.map((first, at) => ({ list, first, comparison: choiceAt(module, func, list, at) })),
    ),
  );
  for (const { reverse: comparison } of CHOICES) {
    const uses = places.filter((place) => place.comparison === comparison && isSeldomRun(place.first));
    if (uses.length < MIN_USES) continue;
    const index = module.imports.length + module.functions.push(chooser(comparison)) - 1;
    for (const { list, first } of uses) list.splice(list.indexOf(first), CHOICE_INSTRUCTIONS, { op: Op.call, index });
  }
}
