import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import * as z from "zod";
import { InputError, messageOf } from "../../base/errors.js";
import { packagePath } from "../../base/paths.js";

export const RUNTIMES = ["wasm3", "wasm2c"] as const;
export type RuntimeName = (typeof RUNTIMES)[number];

const region = z
  .strictObject({ address: z.string().regex(/^0x[0-9a-f]{1,8}$/i), kib: z.int().positive() })
  .transform(({ address, kib }) => ({ address: Number(address), bytes: 1024 * kib }));

const description = z.strictObject({
  version: z.literal(1),
  chip: z.string(),
  toolchain: z.enum(["arm", "host"]),
  flags: z.array(z.string()).default([]),
  /** Drivers: in the board's own folder, or else under the package's boards/. */
  sources: z.array(z.string()),
  runtimes: z.array(z.enum(RUNTIMES)).min(1),
  format: z.enum(["hex", "elf", "bin", "executable"]),
  flash: region,
  /** Where in the flash the program may lie. The vector table is always at the start of the flash. */
  code: region.optional(),
  settings: region,
  /** Two halves, each of whole pages. So are `slots`. */
  store: region,
  slots: region.optional(),
  ram: region,
  stackKib: z.partialRecord(z.enum(RUNTIMES), z.number().positive().multipleOf(0.25)),
  /** Each becomes a BOARD_ macro for the drivers. */
  defines: z.record(z.string().regex(/^[A-Z0-9_]+$/), z.int().nonnegative()),
  /** An emulated instruction takes 2^icountShift nanoseconds. */
  qemu: z.strictObject({ machine: z.string(), icountShift: z.int() }).optional(),
  /** The label of the USB drive that takes its images. */
  drive: z.string().optional(),
  /** The board ids by which that drive is known: the start of "Unique ID" in its DETAILS.TXT. */
  driveIds: z.array(z.string().regex(/^[0-9a-f]{4}$/i, "must be four hexadecimal digits")).optional(),
  openocd: z.array(z.string()).optional(),
});

export type Board = z.infer<typeof description> & { name: string; folder: string };

export function boardNames(): string[] {
  return readdirSync(packagePath("boards")).filter((name) => existsSync(packagePath("boards", name, "board.json")));
}

/** One of the package's boards by name, or the folder of a board of your own. */
export function loadBoard(nameOrFolder: string): Board {
  const names = boardNames();
  const folder = names.includes(nameOrFolder) ? packagePath("boards", nameOrFolder) : resolve(nameOrFolder);
  const file = join(folder, "board.json");
  if (!existsSync(file)) {
    throw new InputError(`no board named "${nameOrFolder}": give ${names.join(", ")}, or a folder with a board.json`);
  }
  const name = basename(folder);
  if (!/^[\w.-]{1,40}$/.test(name)) throw new InputError(`${folder}: a board's name takes letters, digits and . _ -`);
  return { ...readBoardFile(file, description), name, folder };
}

export function readBoardFile<Schema extends z.ZodType>(file: string, schema: Schema): z.output<Schema> {
  try {
    return schema.parse(JSON.parse(readFileSync(file, "utf8")));
  } catch (error) {
    const issue = error instanceof z.ZodError ? error.issues[0] : undefined;
    throw new InputError(`${file}: ${issue ? [...issue.path, issue.message].join(": ") : messageOf(error)}`);
  }
}

/** The macros that the core, the drivers and the linker script read. */
export function boardMacros(board: Board, runtime: RuntimeName): Record<string, number> {
  const macros: Record<string, number> = { ...board.defines, STACK_BYTES: 1024 * (board.stackKib[runtime] ?? 8) };
  for (const name of ["flash", "code", "settings", "store", "slots", "ram"] as const) {
    macros[`${name.toUpperCase()}_ADDRESS`] = board[name]?.address ?? 0;
    macros[`${name.toUpperCase()}_BYTES`] = board[name]?.bytes ?? 0;
  }
  return Object.fromEntries(Object.entries(macros).map(([name, value]) => [`BOARD_${name}`, value]));
}
