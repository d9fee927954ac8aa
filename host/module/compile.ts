import { readFileSync } from "node:fs";
import { basename, relative, resolve } from "node:path";
import asc from "assemblyscript/asc";
import binaryen from "binaryen";
import { InputError } from "../../base/errors.js";
import { packagePath } from "../../base/paths.js";
import { inspectModule } from "./inspect.js";
import { shorten } from "./shorten.js";

export interface Compiled {
  bytes: Uint8Array;
  /** Every source file that went into it. */
  sources: string[];
}

/** With no `abort`, an `assert` that fails is a trap. */
const COMMON = ["--runtime", "stub", "--use", "abort="];

/** Only the first WebAssembly standard, which every small runtime accepts. */
const FIRMWARE = [
  ...COMMON,
  ...["-O3", "--shrinkLevel", "2", "--maximumMemory", "1", "--initialMemory", "1", "--zeroFilledMemory"],
  // With no stack and no heap, the data can start almost at once.
  ...["--memoryBase", "16"],
  ...["--disable", "mutable-globals,sign-extension,nontrapping-f2i,bulk-memory"],
];

/** Imports of Picket come from the copy that is running, whose ABI the simulator and the boards will expect. */
function sourcePath(name: string, folder: string): string {
  const file = resolve(folder, name);
  const [, inside] = /.*[\\/]node_modules[\\/]picket-wsn[\\/](assembly[\\/].*)/.exec(file) ?? [];
  return inside ? packagePath(inside) : file;
}

async function compile(entry: string, options: string[]): Promise<Compiled> {
  const sources: string[] = [];
  let bytes: Uint8Array | undefined;
  // The compiler would take a name that starts with a dash for an option.
  const start = `./${relative(".", entry)}`;
  const { error, stderr } = await asc.main([start, "--outFile", "module.wasm", "--noColors", ...options], {
    readFile(name, folder) {
      // Settings that happen to lie in the working folder must not change the module.
      if (basename(name) === "asconfig.json") return null;
      const file = sourcePath(name, folder);
      try {
        const text = readFileSync(file, "utf8");
        sources.push(file);
        return text;
      } catch {
        // The compiler probes several names for each import.
        return null;
      }
    },
    writeFile(_name, content) {
      if (typeof content !== "string") bytes = content;
    },
  });
  if (error || !bytes) throw new InputError(`${entry}: does not compile\n${stderr.toString() || error?.message}`);
  return { bytes, sources };
}

/** The address at which the module's data ends, which the kernel exports for this step alone. */
function dataEnd(entry: string, bytes: Uint8Array): number {
  // Instantiating would run it, and it might trap or never end.
  if (inspectModule(bytes).hasStart) {
    throw new InputError(
      `${entry}: has code that would run before the first event: give top-level variables constant values, ` +
        "set up at boot, and keep state in memory.data() in place of `new`",
    );
  }
  const module = new WebAssembly.Module(bytes as BufferSource);
  const imports: Record<string, Record<string, () => void>> = {};
  for (const item of WebAssembly.Module.imports(module)) (imports[item.module] ??= {})[item.name] = () => {};
  const probe = new WebAssembly.Instance(module, imports).exports.picket_data_end;
  if (typeof probe !== "function") {
    throw new InputError(
      `${entry}: must have the line: export { picket_abi, picket_data_end, picket_mailbox } from "picket-wsn/assembly"`,
    );
  }
  return probe();
}

/** Gives the work's result, and frees the module. */
function using<T>(module: binaryen.Module, work: (module: binaryen.Module) => T): T {
  try {
    module.setFeatures(binaryen.Features.MVP);
    return work(module);
  } finally {
    module.dispose();
  }
}

/** As `wasm-opt -Oz --converge`. */
function optimize(module: binaryen.Module): void {
  binaryen.setOptimizeLevel(2);
  binaryen.setShrinkLevel(2);
  // Each field's setter is a function, and in wasm3 every function and call takes RAM. Inlined, they are smaller too.
  binaryen.setAlwaysInlineMaxSize(3);
  binaryen.setOneCallerInlineMaxSize(300);
  for (let size = Infinity, next = module.emitBinary().length; next < size; next = module.emitBinary().length) {
    size = next;
    module.optimize();
  }
}

/** WAMR shrinks the 64 KiB page only if it finds these three globals; the last is never written. */
function markMemory(module: binaryen.Module, memoryBytes: number): void {
  for (const name of ["__data_end", "__heap_base"]) {
    module.addGlobal(name, binaryen.i32, false, module.i32.const(memoryBytes));
    module.addGlobalExport(name, name);
  }
  module.addGlobal("__stack_pointer", binaryen.i32, true, module.i32.const(memoryBytes));
}

/** Leaves values on the stack where that saves a local. */
function emitTightly(module: binaryen.Module): Uint8Array {
  // The settings are global, and the AssemblyScript compiler shares them.
  const stackIR = (on: boolean): void => {
    for (const setter of ["setGenerateStackIR", "setOptimizeStackIR"]) Reflect.get(binaryen, setter)(on);
  };
  stackIR(true);
  const bytes = module.emitBinary();
  stackIR(false);
  return bytes;
}

/** Compiles a firmware entry file, makes it as small as it can be, and marks how much memory the module uses. */
export async function compileFirmware(entry: string): Promise<Compiled> {
  const { bytes, sources } = await compile(entry, FIRMWARE);
  const memoryBytes = Math.ceil(dataEnd(entry, bytes) / 16) * 16;
  const text = using(binaryen.readBinary(bytes), (module) => {
    module.removeExport("picket_data_end");
    optimize(module);
    return module.emitText();
  });
  return using(binaryen.parseText(shorten(text, memoryBytes)), (module) => {
    // The locals and functions that are used most get the one-byte indices.
    module.runPasses(["const-hoisting", "reorder-locals", "reorder-functions"]);
    markMemory(module, memoryBytes);
    return { bytes: emitTightly(module), sources };
  });
}

/** Compiles a module for the base station: built for speed, and free to grow its memory. */
export function compilePlanner(entry: string): Promise<Compiled> {
  return compile(entry, [...COMMON, "--noAssert", "-O3"]);
}
