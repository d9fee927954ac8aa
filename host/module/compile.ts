import { readFileSync } from "node:fs";
import { relative, resolve } from "node:path";
import asc from "assemblyscript/asc";
import { InputError } from "../../base/errors.js";
import { packagePath } from "../../base/paths.js";
import { i32Constant, mapSections, MUTABLE, Opcode, Section, TYPES, withEntry } from "./binary.js";
import { inspectModule } from "./inspect.js";

export interface Compiled {
  bytes: Uint8Array;
  /** Every file that the compiler read, its settings included. */
  sources: string[];
}

/** The targets of asconfig.json. Firmware's is the one that the compiler takes when none is named. */
const Target = { firmware: "release", planner: "planner" } as const;

/** Imports of Picket come from the copy that is running, whose ABI the simulator and the boards will expect. */
function sourcePath(name: string, folder: string): string {
  const file = resolve(folder, name);
  const [, inside] = /.*[\\/]node_modules[\\/]picket-wsn[\\/](assembly[\\/].*)/.exec(file) ?? [];
  return inside ? packagePath(inside) : file;
}

async function compile(entry: string, target: string): Promise<Compiled> {
  const sources: string[] = [];
  let bytes: Uint8Array | undefined;
  // The compiler would take a name that starts with a dash for an option.
  const start = `./${relative(".", entry)}`;
  // Named in full, so that an asconfig.json in the working folder does not change the module.
  const settings = ["--config", packagePath("asconfig.json"), "--target", target];
  const { error, stderr } = await asc.main([start, ...settings, "--outFile", "module.wasm", "--noColors"], {
    readFile(name, folder) {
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

/**
 * WAMR shrinks the 64 KiB page only if it also finds a stack pointer. Nothing uses that, so it is added after the
 * optimiser, which would remove it.
 */
function withStackPointer(bytes: Uint8Array, memoryBytes: number): Uint8Array {
  const pointer = [TYPES.i32, MUTABLE, ...i32Constant(memoryBytes), Opcode.end];
  return mapSections(bytes, (id, content) => (id === Section.global ? withEntry(content, pointer) : content));
}

/** Compiles a firmware entry file: small, in the first WebAssembly standard, and with its memory declared. */
export async function compileFirmware(entry: string): Promise<Compiled> {
  const { bytes, sources } = await compile(entry, Target.firmware);
  const { hasStart, globals, exportIndex } = inspectModule(bytes);
  if (hasStart) {
    throw new InputError(
      `${entry}: has code that would run before the first event: give top-level variables constant values, ` +
        "set up at boot, and keep state in memory.data() in place of `new`",
    );
  }
  const memoryBytes = globals[exportIndex.get("__heap_base") ?? -1]?.value;
  if (memoryBytes === undefined) {
    throw new InputError(
      `${entry}: must have the line: export { picket_abi, picket_data_end, picket_mailbox } from "picket-wsn/assembly"`,
    );
  }
  return { bytes: withStackPointer(bytes, memoryBytes), sources };
}

/** Compiles a module for the base station: built for speed, and free to grow its memory. */
export function compilePlanner(entry: string): Promise<Compiled> {
  return compile(entry, Target.planner);
}
