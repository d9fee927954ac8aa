// What Binaryen leaves to be gained in a module whose state is all static.
import { shareBases, splitAddresses } from "./addresses.js";
import { blocksToIfs, rotateLoops, skipToEnds, threadConditions } from "./branches.js";
import { Unsupported } from "./code.js";
import { shareConstants } from "./constants.js";
import { readModule, writeModule } from "./module.js";
import { shareRepeats } from "./repeats.js";
import { mergeStores } from "./stores.js";

/**
 * A smaller module that does the same, with the same memory and the same traps. One that goes beyond the first
 * standard, or has a custom section, is given back as it is.
 * @type {(bytes: Uint8Array) => Uint8Array}
 */
export function shrink(bytes) {
  try {
    const module = readModule(bytes);
    for (const func of module.functions) {
      rotateLoops(func);
      blocksToIfs(module, func);
      threadConditions(func.code);
      skipToEnds(func.code);
      mergeStores(func);
      splitAddresses(module, func);
    }
    shareRepeats(module);
    for (const func of module.functions) shareBases(module, func);
    shareConstants(module);
    return writeModule(module);
  } catch (error) {
    if (error instanceof Unsupported) return bytes;
    throw error;
  }
}
