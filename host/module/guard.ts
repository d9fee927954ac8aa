import binaryen from "binaryen";
import type { Firmware } from "./load.js";

const { i32, i64, f32, f64, createType } = binaryen;

/** Takes the pointer of an access of `bytes` at `offset` from it. One beyond the bound becomes -1, which always traps. */
function addPointerCheck(module: binaryen.Module, name: string, bound: number): void {
  const wide = (parameter: number): number => module.i64.extend_u(module.local.get(parameter, i32));
  const end = module.i64.add(module.i64.add(wide(1), wide(2)), wide(3));
  const beyond = module.i64.gt_u(end, module.i64.extend_u(module.i32.const(bound)));
  const body = module.select(beyond, module.i32.const(-1), module.local.get(3, i32));
  module.removeFunction(name);
  module.addFunction(name, createType([i32, i32, i32, i32]), i32, [], body);
}

/**
 * The same firmware, except that each load or store beyond its declared memory traps, as it does on a board. Node
 * gives a module a whole 64 KiB page, where such a read goes unnoticed.
 */
export function withBoundsChecks({ bytes, memoryBytes }: Firmware): Uint8Array {
  const module = binaryen.readBinary(bytes);
  try {
    module.setFeatures(binaryen.Features.MVP);
    // This pass routes each pointer and value through an import. They are all replaced by functions and inlined.
    module.runPasses(["instrument-memory"]);
    for (const access of ["load", "store"]) {
      addPointerCheck(module, `${access}_ptr`, memoryBytes);
      for (const [name, type] of Object.entries({ i32, i64, f32, f64 })) {
        module.removeFunction(`${access}_val_${name}`);
        module.addFunction(`${access}_val_${name}`, createType([i32, type]), type, [], module.local.get(1, type));
      }
    }
    const usual = binaryen.getAlwaysInlineMaxSize();
    binaryen.setAlwaysInlineMaxSize(20);
    module.runPasses(["inlining-optimizing", "remove-unused-module-elements"]);
    binaryen.setAlwaysInlineMaxSize(usual);
    return module.emitBinary();
  } finally {
    module.dispose();
  }
}
