// What Binaryen leaves to be gained in a module whose state is all static.
import { shareBases, splitAddresses } from "./addresses.js";
import { noteSpans } from "./aliases.js";
import { blocksToIfs, rotateLoops, skipToEnds, threadConditions } from "./branches.js";
import { Unsupported } from "./code.js";
import { shareConstants } from "./constants.js";
import { shareExtremes } from "./extremes.js";
import { pasteBack, sortFunctions } from "./functions.js";
import { noteLimits } from "./limits.js";
import { dropUnreadSets, keepOnStack, packLocals, useFreshZeros, yieldConditions } from "./locals.js";
import { simplifyLogic } from "./logic.js";
import { readModule, writeModule } from "./module.js";
import { shareRepeats } from "./repeats.js";
import { reuseValues } from "./reuse.js";
import { mergeCopies, mergeStores } from "./stores.js";

/** Shorter ones, which include the addresses, gain more as part of a repeat than in a global. */
const LONG_CONSTANT_BYTES = 4;

/** @type {(module: import("./module.js").Module) => void} */
function rewrite(module) {
  pasteBack(module);
  for (const func of module.functions) {
    yieldConditions(func);
    dropUnreadSets(func);
  }
  noteLimits(module);
  for (const func of module.functions) {
    simplifyLogic(module, func);
    // That frees locals, which had hidden that some values are only tested.
    dropUnreadSets(func);
    simplifyLogic(module, func);
  }
  shareExtremes(module);
  for (const func of module.functions) {
    dropUnreadSets(func);
    rotateLoops(func);
    blocksToIfs(module, func);
    threadConditions(func.code);
    skipToEnds(func.code);
    mergeStores(func);
    mergeCopies(module, func);
    useFreshZeros(func);
    splitAddresses(module, func);
  }
  pasteBack(module);
  for (const func of module.functions) noteSpans(module, func);
  shareConstants(module, LONG_CONSTANT_BYTES);
  shareRepeats(module);
  // What follows needs to know how long each call will be.
  sortFunctions(module);
  reuseValues(module);
  for (const func of module.functions) {
    keepOnStack(module, func);
    dropUnreadSets(func);
    shareBases(module, func);
    packLocals(func);
  }
  // Shared bases have made more loads and stores like those of the macros.
  shareRepeats(module);
  shareConstants(module, 0);
  pasteBack(module);
}

/**
 * A smaller module that does the same, with the same memory and the same traps. One that goes beyond the first
 * standard, or has a custom section, is given back as it is.
 * @type {(bytes: Uint8Array) => Uint8Array}
 */
export function shrink(bytes) {
  try {
    const module = readModule(bytes);
    rewrite(module);
    return writeModule(module);
  } catch (error) {
    if (error instanceof Unsupported) return bytes;
    throw error;
  }
}
