// Which functions a module keeps, and in what order.
import { branchesTo, copied, encode, encodeBlock, flattened, inside, listsIn, Op, sizeOf, usesLocal } from "./code.js";
import { entryPoints } from "./module.js";

/**
 * @typedef {import("./code.js").Instruction} Instruction
 * @typedef {import("./module.js").Module} Module
 * @typedef {import("./module.js").Func} Func
 */

/** A function's type, its length and the count of its locals. */
export const FUNCTION_BYTES = 3;
const MAX_MACRO_BYTES = 14;

/**
 * A call takes a byte less if it is to one of the first 128 functions, so the most called go first. Drops the unused.
 * @type {(module: Module) => void}
 */
export function sortFunctions(module) {
  const { imports, functions } = module;
  const calls = functions.flatMap(({ code }) => inside(code)).filter(({ op }) => op === Op.call);
  const references = [...calls, ...entryPoints(module)].filter(({ index = 0 }) => index >= imports.length);
  const counts = functions.map(() => 0);
  for (const { index = 0 } of references) counts[index - imports.length]++;
  const order = [...functions.keys()].filter((i) => counts[i] > 0).sort((a, b) => counts[b] - counts[a]);
  module.functions = order.map((i) => functions[i]);
  const replaced = calls
    .flatMap(({ replaces = [] }) => flattened(replaces))
    .filter(({ op, index = 0 }) => op === Op.call && index >= imports.length);
  for (const item of new Set([...references, ...replaced]))
    item.index = imports.length + order.indexOf((item.index ?? 0) - imports.length);
}

/**
 * Code that does what a call does, if the function only puts its parameters on the stack as its caller did.
 * @type {(func: Func) => Instruction[] | undefined}
 */
function bareCode({ signature: { params }, code }) {
  const body = code.body ?? [];
  const rest = body.slice(params.length);
  const restacks = params.every((_, i) => body[i]?.op === Op.localGet && body[i].index === i);
  return restacks && !flattened(rest).some(usesLocal) && branchesTo(code).length === 0 ? rest : undefined;
}

/**
 * Whether a call to it takes a board no time, by the rule of host/module/macros.ts.
 * @type {(func: Func) => boolean}
 */
export const isMacro = (func) =>
  encodeBlock(func.code).length < MAX_MACRO_BYTES &&
  !!bareCode(func)?.every(({ op }) => op >= Op.call && op !== Op.callIndirect && op !== Op.drop);

/** @type {(module: Module, item: Instruction) => boolean} */
export function callsMacro({ imports, functions }, { op, index = 0 }) {
  return op === Op.call && index >= imports.length && isMacro(functions[index - imports.length]);
}

/**
 * Puts each such function in place of its calls, where that is no longer, and sorts the rest.
 * @type {(module: Module) => void}
 */
export function pasteBack(module) {
  sortFunctions(module);
  const kept = entryPoints(module).map(({ index }) => index);
  let all = module.functions.flatMap(({ code }) => listsIn(code));
  for (const [i, func] of module.functions.entries()) {
    const [index, bare] = [module.imports.length + i, bareCode(func)];
    if (!bare || kept.includes(index)) continue;
    const isCall = (/** @type {Instruction} */ item) => item.op === Op.call && item.index === index;
    const lists = all.filter((list) => list.some(isCall));
    const added = lists.flat().filter(isCall).length * (sizeOf(bare) - encode({ op: Op.call, index }).length);
    if (added > FUNCTION_BYTES + encodeBlock(func.code).length) continue;
    for (const list of lists)
      list.splice(0, list.length, ...list.flatMap((item) => (isCall(item) ? copied(bare) : item)));
    all = module.functions.flatMap(({ code }) => listsIn(code));
  }
  sortFunctions(module);
}
