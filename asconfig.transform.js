// What firmware needs of the compiler and no option gives. It lies here because asc finds a transform by a relative
// path only beside asconfig.json.
import binaryen from "assemblyscript/binaryen";

const PROBE = "picket_data_end";
const ALIGNMENT_BYTES = 16;
/** A store and its two operands. */
const SETTER_EXPRESSIONS = 3;
/** As asc's own: the largest function that is put into its only caller. */
const ONE_CALLER_EXPRESSIONS = 80;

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
 * A call takes a byte less if it is to one of the first 128 functions, and asc does not put the most called there. To
 * count only the calls that will stay, the module is first optimised for size.
 * @type {(module: binaryen.Module) => void}
 */
function sortFunctions(module) {
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(2);
  binaryen.setOneCallerInlineMaxSize(ONE_CALLER_EXPRESSIONS);
  module.optimize();
  module.runPasses(["reorder-functions"]);
}

export default class FirmwareTransform {
  /** @type {(module: binaryen.Module) => void} */
  afterCompile(module) {
    if (module.getExport(PROBE)) declareMemory(module);
    inlineSetters(module);
    sortFunctions(module);
  }
}
