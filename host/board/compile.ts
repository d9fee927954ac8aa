/** Runs the C compiler. The core and drivers, wasm3 and the module are cached apart, as they change apart. */
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Failure } from "../../base/errors.js";
import { packagePath } from "../../base/paths.js";
import { inspectModule } from "../module/inspect.js";
import type { Firmware } from "../module/load.js";
import { expandMacros } from "../module/macros.js";
import { crc32 } from "../serial/digest.js";
import { type Board, boardMacros, type RuntimeName } from "./boards.js";
import { cached, sourceDigest } from "./cache.js";
import { labelText } from "./label.js";
import { findWasm3, invoke, requireTool, runTool, TOOLS, type Wasm3, WASM3_INSTALL } from "./tools.js";

export interface Recipe {
  board: Board;
  runtime: RuntimeName;
  firmware: Pick<Firmware, "name" | "bytes" | "memoryBytes">;
  /** The folder of wasm3's sources. */
  wasm3?: string;
  /** Builds a board that runs on this computer with ASan and UBSan. */
  sanitize?: boolean;
}

/** Fusing a multiply with an add would round differently from Node. */
const ALWAYS = ["-std=gnu11", "-ffp-contract=off", "-fno-math-errno", "-ffunction-sections", "-fdata-sections"];
const TARGET = {
  arm: ["-mthumb", "-Os", "--specs=nano.specs"],
  host: ["-O1", "-foptimize-sibling-calls", "-D_GNU_SOURCE"],
};
const SANITIZE = ["-g1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"];
const WARNINGS = ["-Wall", "-Wextra", "-Wconversion", "-Wshadow", "-Wstrict-prototypes", "-Wundef", "-Wvla", "-Werror"];

/** For the C that wasm2c writes. */
const TRANSLATED = [
  "-w",
  "-DNDEBUG",
  // Its preamble shifts a 1 into the sign bit, which GCC defines but UBSan stops at.
  "-fno-sanitize=shift-base",
  // Merged into their caller, functions make one large stack frame, which lies under every call that follows.
  "-fno-inline-functions-called-once",
];

/** Ours take over after this line of its preamble. */
const LAST_ACCESSOR = /^DEFINE_STORE\(i64_store32.*\r?\n/m;

/** wasm3's defaults are sized for a desktop. */
const WASM3_SETTINGS = [
  "-Dd_m3MaxFunctionStackHeight=256",
  "-Dd_m3MaxConstantTableSize=64",
  "-Dd_m3CodePageAlignSize=2048",
  "-Dd_m3VerboseErrorMessages=0",
  // The host validates each module. Later releases would do so again at each compilation, on the C stack.
  "-Dd_m3EnableValidation=0",
];
/** What boards/runtimes/wasm3/ supplies in place of wasm3's own. */
const WASM3_HOOKS = ["-Dcalloc=code_cache_calloc", "-Drealloc=arena_realloc", "-Dfree=arena_free"];
const WASM3_COMPILER_HOOKS = [
  "-DRead_opcode=guarded_read_opcode",
  "-DAcquireCodePage=code_cache_page",
  "-DAcquireCodePageWithCapacity=code_cache_page_for",
];

const ours = (...parts: string[]): string => packagePath("boards", ...parts);

const filesIn = (folder: string, pattern: RegExp): string[] =>
  readdirSync(folder)
    .filter((name) => pattern.test(name))
    .map((name) => join(folder, name));

const isForLinker = (flag: string): boolean => flag.startsWith("-Wl,");

class Compiler {
  private readonly flags: string[];

  constructor(
    private readonly recipe: Recipe,
    private readonly version: string,
  ) {
    const { board, sanitize } = recipe;
    const own = board.flags.filter((flag) => !isForLinker(flag));
    this.flags = [...ALWAYS, ...TARGET[board.toolchain], ...own, ...(sanitize ? SANITIZE : [])];
  }

  async run(args: string[], folder: string): Promise<void> {
    await runTool(TOOLS[this.recipe.board.toolchain].command, [...this.flags, ...args], folder);
  }

  /** A cache entry that also depends on this compiler and its flags. */
  cached(inputs: unknown[], fill: (folder: string) => Promise<void>): Promise<string> {
    return cached([TOOLS[this.recipe.board.toolchain].command, this.version, this.flags, ...inputs], fill);
  }

  async objects(digest: string, sources: string[], flags: string[]): Promise<string[]> {
    const folder = await this.cached([digest, sources, flags], async (draft) => {
      // Numbered, because files of different folders may share a name.
      for (const [i, source] of sources.entries()) await this.run([...flags, "-c", source, "-o", `${i}.o`], draft);
    });
    return filesIn(folder, /\.o$/);
  }
}

function includes({ runtime }: Recipe): string[] {
  return [ours("core"), ours("chips/cortex-m"), ours("runtimes", runtime)].map((folder) => `-I${folder}`);
}

/** A driver `x.c` brings along its parts, which are the C files of a folder `x` beside it. */
function withParts(driver: string): string[] {
  const parts = driver.replace(/\.c$/, "");
  return [driver, ...(statSync(parts, { throwIfNoEntry: false })?.isDirectory() ? filesIn(parts, /\.c$/) : [])];
}

/** The core and the board's drivers. */
export function platformSources(board: Board): string[] {
  return [
    ...filesIn(ours("core"), /\.c$/),
    ...(board.toolchain === "arm" ? filesIn(ours("chips/cortex-m"), /\.c$/) : []),
    ...board.sources
      .map((file) => (existsSync(join(board.folder, file)) ? join(board.folder, file) : ours(file)))
      .flatMap(withParts),
  ];
}

function platformObjects(compiler: Compiler, recipe: Recipe, wasm3?: Wasm3): Promise<string[]> {
  const { board, runtime } = recipe;
  const sources = [...platformSources(board), ...(wasm3 ? filesIn(ours("runtimes/wasm3"), /\.c$/) : [])];
  const flags = [
    ...WARNINGS,
    ...includes(recipe),
    `-I${ours("chips")}`,
    `-DBOARD_NAME="${board.name}"`,
    ...Object.entries(boardMacros(board, runtime)).map(([name, value]) => `-D${name}=${value}u`),
    ...(wasm3 ? ["-isystem", wasm3.folder, ...WASM3_SETTINGS] : []),
  ];
  const folders = [ours(), board.folder, ...(wasm3 ? [wasm3.folder] : [])];
  return compiler.objects(folders.map(sourceDigest).join(), sources, flags);
}

async function wasm3Objects(compiler: Compiler, { folder }: Wasm3): Promise<string[]> {
  // wasm3 lays its threaded code out unaligned on purpose, which UBSan would stop at once.
  const flags = ["-w", "-fno-strict-aliasing", "-fno-sanitize=undefined", ...WASM3_SETTINGS, ...WASM3_HOOKS];
  flags.push("-include", ours("runtimes/wasm3/hooks.h"));
  const digest = sourceDigest(folder) + readFileSync(ours("runtimes/wasm3/hooks.h"), "utf8");
  return [
    ...(await compiler.objects(digest, filesIn(folder, /^m3_(compile|emit)\.c$/), [...flags, ...WASM3_COMPILER_HOOKS])),
    ...(await compiler.objects(digest, filesIn(folder, /^m3_(?!api_|compile\.|emit\.).*\.c$/), flags)),
  ];
}

function builtinSource({ board, runtime, firmware }: Recipe): string {
  const { bytes, memoryBytes } = firmware;
  const label = labelText({ board: board.name, runtime, moduleCrc: crc32(bytes) });
  return [
    '#include "runtime.h"',
    board.toolchain === "arm" ? `__attribute__((section(".label"), used)) static const char label[] = "${label}";` : "",
    runtime === "wasm3" ? `static const uint8_t wasm[] = {${bytes.join()}};` : "#define wasm 0",
    `const module_image_t builtin_module = {wasm, ${bytes.length}, ${crc32(bytes)}u, ${memoryBytes}};\n`,
  ].join("\n");
}

/** The C compiler would keep a macro out of line, where it cannot see that an address is constant. */
const expanded = ({ firmware: { bytes } }: Recipe): Uint8Array => expandMacros(bytes, inspectModule(bytes));

async function translateModule(compiler: Compiler, recipe: Recipe, folder: string): Promise<void> {
  writeFileSync(join(folder, "firmware.wasm"), expanded(recipe));
  await invoke(TOOLS.wasm2c, ["firmware.wasm", "--no-debug-names", "-n", "firmware", "-o", "firmware.c"], folder);
  const source = readFileSync(join(folder, "firmware.c"), "utf8");
  const facts = [
    `-DFIRMWARE_MEMORY_BYTES=${recipe.firmware.memoryBytes}`,
    `-DFIRMWARE_TABLE_SIZE=${/wasm_rt_allocate_funcref_table\([^,]+, (\d+)/.exec(source)?.[1] ?? 0}`,
    `-DFIRMWARE_HAS_IMPORTS=${Number(source.includes("Z_picket_instance_t"))}`,
  ];
  writeFileSync(join(folder, "firmware.c"), source.replace(LAST_ACCESSOR, '$&#include "accesses.h"\n'));
  await compiler.run([...includes(recipe), ...TRANSLATED, ...facts, "-c", "firmware.c"], folder);
  await compiler.run(
    [...includes(recipe), ...WARNINGS, ...facts, "-I.", "-c", ours("runtimes/wasm2c/runtime.c")],
    folder,
  );
}

function linkFlags({ board, runtime }: Recipe): string[] {
  const own = board.flags.filter(isForLinker);
  if (board.toolchain === "host") return own;
  return [
    ...own,
    ...Object.entries(boardMacros(board, runtime)).map(([name, value]) => `-Wl,--defsym=${name}=${value}`),
    ...["-nostartfiles", "-Wl,--gc-sections", "-Wl,--nmagic", "-T", ours("chips/cortex-m/image.ld")],
    "-Wl,--wrap=__aeabi_dadd,--wrap=__aeabi_dsub",
  ];
}

/** Compiles and links an image, and gives the path of its ELF file in the cache. */
export async function compileImage(recipe: Recipe): Promise<string> {
  const compiler = new Compiler(recipe, await requireTool(TOOLS[recipe.board.toolchain]));
  const wasm3 = recipe.runtime === "wasm3" ? findWasm3(recipe.wasm3) : undefined;
  if (recipe.runtime === "wasm2c") await requireTool(TOOLS.wasm2c);
  else if (!wasm3) throw new Failure(`the sources of wasm3 are missing: ${WASM3_INSTALL}`);

  const parts = await Promise.all([
    platformObjects(compiler, recipe, wasm3),
    wasm3 ? wasm3Objects(compiler, wasm3) : [],
  ]);
  const builtin = builtinSource(recipe);
  const inputs = [parts, builtin, Buffer.from(expanded(recipe)).toString("base64"), TRANSLATED, linkFlags(recipe)];
  const image = await compiler.cached(inputs, async (folder) => {
    writeFileSync(join(folder, "builtin.c"), builtin);
    await compiler.run([...includes(recipe), "-c", "builtin.c"], folder);
    if (!wasm3) await translateModule(compiler, recipe, folder);
    await compiler.run(
      [...linkFlags(recipe), ...filesIn(folder, /\.o$/), ...parts.flat(), "-lm", "-o", "image"],
      folder,
    );
  });
  return join(image, "image");
}
