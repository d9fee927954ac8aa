import { ACTIONS } from "../abi/abi.js";
import type { ModuleFacts } from "./inspect.js";

const PAGE_BYTES = 65536;
const BUILD_HINT = "`picket build --firmware FILE.ts` does this";

/** For what the AssemblyScript library imports from "env". */
const ENV_CURES: [name: RegExp, cure: string][] = [
  [/^abort$/, "compile with --use abort="],
  [/^(console\.|trace$)/, "use report(), and read its bytes in the trace"],
  [/^seed$/, "use random() in place of Math.random()"],
  [/^(Date|performance)\./, "use event.nowUs"],
];

const signature = (parameters: number, result = ""): string => `${Array(parameters).fill("i32")}->${result}`;
const ENTRY_POINTS = {
  picket_abi: signature(0, "i32"),
  picket_mailbox: signature(0, "i32"),
  picket_event: signature(5),
};

/** The feature, by the name that the compiler's --disable takes, that brought an instruction; none for the MVP's. */
function featureOf(opcode: number, name: string): string | undefined {
  const control = opcode <= 0x05 || (opcode >= 0x0b && opcode <= 0x11) || opcode === 0x1a || opcode === 0x1b;
  if (control || (opcode >= 0x20 && opcode <= 0x24) || (opcode >= 0x28 && opcode <= 0xbf)) return undefined;
  if (/extend(8|16|32)_s$/.test(name)) return "sign-extension";
  if (/^i(32|64)\.trunc_sat/.test(name)) return "nontrapping-f2i";
  if (name.includes("atomic")) return "threads";
  if (/^(memory\.|data\.|elem\.|table\.(init|copy))/.test(name)) return "bulk-memory";
  if (/^(v128|[if]\d+x\d+)\./.test(name)) return "simd";
  if (/^(try|catch|throw|rethrow|delegate)/.test(name)) return "exception-handling";
  return name.startsWith("return_call") ? "tail-calls" : "reference-types";
}

function* importProblems(module: WebAssembly.Module, facts: ModuleFacts): Iterable<string> {
  let index = 0;
  for (const { module: from, name, kind } of WebAssembly.Module.imports(module)) {
    const found = kind === "function" ? facts.signatures[index++] : kind;
    const action = from === "picket" && Object.hasOwn(ACTIONS, name) && ACTIONS[name as keyof typeof ACTIONS];
    const cure = ENV_CURES.find(([pattern]) => pattern.test(name))?.[1];
    if (cure) {
      yield `it imports ${from}.${name}, which no board has: ${cure}`;
    } else if (!action) {
      yield `it imports ${from}.${name}; a host offers only these functions of "picket": ${Object.keys(ACTIONS).join(", ")}`;
    } else {
      const wanted = signature(action.scalars.length + (action.data ? 2 : 0));
      if (found !== wanted) yield `it imports picket.${name} as ${found}, not ${wanted}`;
    }
  }
}

function* featureProblems(facts: ModuleFacts): Iterable<string> {
  for (const [opcode, name] of facts.instructions) {
    const feature = featureOf(opcode, name);
    if (feature) yield `it uses ${name}, which small runtimes lack: compile with --disable ${feature}`;
    if (name === "memory.grow" || name === "memory.size") {
      yield `it uses ${name}, but a node's memory is fixed: keep state in memory.data() and never use \`new\``;
    }
  }
  for (const feature of facts.laterFeatures) {
    yield `it uses ${feature}, which small runtimes lack: compile with --disable ${feature}`;
  }
  if (facts.hasStart) yield "it has a start function: give top-level variables constant values, and set up at boot";
}

/** The bytes of memory that a module says it uses. */
export function declaredMemory(module: WebAssembly.Module, facts: ModuleFacts): number | undefined {
  if (!WebAssembly.Module.exports(module).some(({ name, kind }) => name === "__heap_base" && kind === "global")) return;
  const global = facts.globals[facts.exportIndex.get("__heap_base") ?? -1];
  return global?.mutable ? undefined : global?.value;
}

function* exportProblems(module: WebAssembly.Module, facts: ModuleFacts): Iterable<string> {
  const exported = WebAssembly.Module.exports(module);
  const kinds = new Map(exported.map(({ name, kind }) => [name, kind]));
  for (const [name, wanted] of Object.entries(ENTRY_POINTS)) {
    const found = kinds.get(name) === "function" && facts.signatures[facts.exportIndex.get(name) ?? -1];
    if (found !== wanted) yield `it must export the function ${name} (${wanted})`;
  }
  for (const { name, kind } of exported) {
    if (kind === "global" && facts.globals[facts.exportIndex.get(name) ?? -1]?.mutable) {
      yield `it exports the mutable global ${name}: compile with --disable mutable-globals`;
    }
  }
  if (kinds.get("memory") !== "memory" || facts.memoryPages !== 1) {
    yield `it must export a memory of one page as "memory": compile with --initialMemory 1 --maximumMemory 1`;
  }
  const bound = declaredMemory(module, facts);
  if (bound === undefined) {
    yield `it must export the constant global __heap_base, the bytes of memory that it uses: ${BUILD_HINT}`;
  } else if (bound < facts.dataEnd || bound > PAGE_BYTES) {
    yield `its __heap_base is ${bound}, but must lie between the end of its data, ${facts.dataEnd}, and ${PAGE_BYTES}`;
  }
}

/** Every reason why a board would not run this module, each with its cure. */
export function moduleProblems(module: WebAssembly.Module, facts: ModuleFacts): string[] {
  return [...importProblems(module, facts), ...featureProblems(facts), ...exportProblems(module, facts)];
}
