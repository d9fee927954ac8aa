import { readFileSync, statSync } from "node:fs";
import { extname, resolve } from "node:path";
import { InputError, messageOf } from "../../base/errors.js";
import { type Board, loadBoard } from "./boards.js";
import type { Image } from "./build.js";
import { elfSegments, endOf, hexSegments, isElf, type Segment, toBinary, toHex } from "./formats.js";
import { findLabel, type Label } from "./label.js";

const MAX_IMAGE_BYTES = 64 << 20;

export type ImageFormat = Board["format"];

/** Endings that promise a format. Any other name is the user's own affair. */
const ENDINGS = ["hex", "bin", "elf", "uf2", "wasm"];

const endingOf = (file: string): string => extname(file).slice(1).toLowerCase();

/** Refuses a name whose ending would misstate what the file holds. */
export function checkEnding(file: string, allowed: readonly string[], cure: string): void {
  const ending = endingOf(file);
  if (ENDINGS.includes(ending) && !allowed.includes(ending)) throw new InputError(`${file}: ${cure}`);
}

/** A chip's image takes the format that the file's name asks for, or else the board's usual one. */
export function formatFor(board: Board, file: string): ImageFormat {
  const asked = endingOf(file);
  return board.toolchain === "arm" && (asked === "hex" || asked === "bin" || asked === "elf") ? asked : board.format;
}

export function imageContent({ board, segments, program }: Image, format: ImageFormat): string | Uint8Array {
  if (format === "hex") return toHex(segments);
  if (format === "bin")
    return toBinary(segments, board.flash.address, board.toolchain === "host" ? board.flash.bytes : undefined);
  return readFileSync(program as string);
}

function readContent(file: string): Buffer {
  try {
    const status = statSync(file);
    if (!status.isFile() || status.size > MAX_IMAGE_BYTES) throw new Error("it is not a file of at most 64 MiB");
    return readFileSync(file);
  } catch (error) {
    throw new InputError(`${file}: cannot be read: ${messageOf(error)}`);
  }
}

function addressedSegments(content: Buffer, file: string): Segment[] | undefined {
  if (content[0] === ":".charCodeAt(0)) return hexSegments(content.toString("latin1"), file);
  try {
    return isElf(content) ? elfSegments(content) : undefined;
  } catch {
    throw new InputError(`${file}: is not a whole ELF file for a 32-bit chip`);
  }
}

/** Reads an image that `picket build` or `picket flash` made. A chip's image knows its board. */
export function readImage(file: string, expected?: Board): Image & { label?: Label } {
  const content = readContent(file);
  if (expected?.toolchain === "host") return { board: expected, segments: [], program: resolve(file) };
  const addressed = addressedSegments(content, file);
  const label = findLabel(addressed ? Buffer.concat(addressed.map(({ bytes }) => bytes)) : content);
  if (!label) throw new InputError(`${file}: is not an image for a chip from \`picket build --board\``);
  if (expected && expected.name !== label.board) {
    throw new InputError(`${file}: is an image for ${label.board}, not for ${expected.name}`);
  }
  const board = expected ?? loadBoard(label.board);
  const segments = addressed ?? [{ address: board.flash.address, bytes: content }];
  const { address, bytes } = board.flash;
  if (segments.some((segment) => segment.address < address || endOf(segment) > address + bytes)) {
    throw new InputError(`${file}: has data outside the flash of ${board.name}`);
  }
  return { board, segments, label };
}
