// What firmware needs of the compiler and no option gives. It lies here because asc finds a transform by a relative
// path only beside asconfig.json.
import binaryen from "assemblyscript/binaryen";
import { shrink } from "./assembly/transform/shrink.js";

const PROBE = "picket_data_end";
const ALIGNMENT_BYTES = 16;
/** A store and its two operands. */
const SETTER_EXPRESSIONS = 3;
/** The largest function that is put into its only caller. More would fill wasm3's cache with code that seldom runs. */
const ONE_CALLER_EXPRESSIONS = 115;
/** A function this short is put into every caller, to be optimised there. The shrinking shares what is still alike. */
const SHORT_EXPRESSIONS = 6;

/**
 * Calls the probe in a copy of the module. The copy's start function is empty, as the real one might never end.
 * @type {(module: binaryen.Module) => number}
 */
function dataEnd(module) {
  const copy = binaryen.readBinary(module.emitBinary());
  copy.setFeatures(module.getFeatures());
  copy.setStart(copy.addFunction("no start", binaryen.none, binaryen.none, [], copy.nop()));
  const compiled = new WebAssembly.Module(/** @type {BufferSource} */ (copy.emitBinary()));
  copy.dispose();
  /** @type {Record<string, Record<string, () => void>>} */
  const imports = {};
  for (const item of WebAssembly.Module.imports(compiled)) (imports[item.module] ??= {})[item.name] = () => {};
  return /** @type {() => number} */ (new WebAssembly.Instance(compiled, imports).exports[PROBE])();
}

/**
 * A host reads how much memory a module uses from a constant global, which AssemblyScript source cannot export.
 * @type {(module: binaryen.Module) => void}
 */
function declareMemory(module) {
  const memoryBytes = Math.ceil(dataEnd(module) / ALIGNMENT_BYTES) * ALIGNMENT_BYTES;
  module.removeExport(PROBE);
  // Picket reads the second, and WAMR both.
  for (const name of ["__data_end", "__heap_base"]) {
    module.addGlobal(name, binaryen.i32, false, module.i32.const(memoryBytes));
    module.addGlobalExport(name, name);
  }
}

/**
 * Each field's setter is a function, which asc keeps when it optimises for size. In wasm3 every function takes RAM.
 * @type {(module: binaryen.Module) => void}
 */
function inlineSetters(module) {
  // The settings are global, but asc sets them afresh before it optimises.
  binaryen.setAlwaysInlineMaxSize(SETTER_EXPRESSIONS);
  binaryen.setFlexibleInlineMaxSize(0);
  binaryen.setOneCallerInlineMaxSize(0);
  module.runPasses(["inlining"]);
}

/**
 * A function with one caller is smaller and quicker inside it, but asc leaves out those with a loop, and all but the
 * shortest. Optimising first shows which have only one.
 * @type {(module: binaryen.Module) => void}
 */
function inlineOnlyCalls(module) {
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(2);
  binaryen.setOneCallerInlineMaxSize(ONE_CALLER_EXPRESSIONS);
  binaryen.setAllowInliningFunctionsWithLoops(true);
  module.optimize();
}

/**
 * Binaryen takes any call to read and write everything, unless it has been asked what each function does.
 * @type {(module: binaryen.Module) => void}
 */
function optimizeAcrossCalls(module) {
  const usual = binaryen.getAlwaysInlineMaxSize();
  binaryen.setAlwaysInlineMaxSize(SHORT_EXPRESSIONS);
  module.optimize();
  binaryen.setAlwaysInlineMaxSize(usual);
  module.runPasses(["generate-global-effects"]);
  module.optimize();
}

/**
 * asc has no hook after its optimiser, which would undo the shrinking, so that is done as the module is written.
 * @type {(module: binaryen.Module) => void}
 */
function shrinkOutput(module) {
  const emit = module.emitBinary.bind(module);
  /** @type {(sourceMapUrl?: string | null) => unknown} */
  const emitShrunk = (sourceMapUrl) => {
    // Without an argument, asc is only measuring its progress.
    if (sourceMapUrl === undefined) return emit();
    const output = emit(sourceMapUrl);
    return sourceMapUrl ? output : { ...output, binary: shrink(output.binary) };
  };
  Object.assign(module, { emitBinary: emitShrunk });
}

export default class FirmwareTransform {
  /** @type {(module: binaryen.Module) => void} */
  afterCompile(module) {
    if (module.getExport(PROBE)) declareMemory(module);
    inlineSetters(module);
    inlineOnlyCalls(module);
    optimizeAcrossCalls(module);
    shrinkOutput(module);
  }
}
