import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../base/errors.js";
import { type Board, boardMacros, boardNames, loadBoard, readBoardFile, type RuntimeName } from "./boards.js";
import { type BoardSpec, type Figures, figuresSchema } from "./figures.js";

export const figuresFile = ({ folder }: Board): string => join(folder, "figures.json");

export const hasFigures = (board: Board): boolean => existsSync(figuresFile(board));

/** The names of the boards that come with Picket and have figures. */
export const simulatedBoards = (): string[] => boardNames().filter((name) => hasFigures(loadBoard(name)));

export function readFigures(board: Board): Figures {
  if (!hasFigures(board)) {
    const known = simulatedBoards();
    throw new InputError(`${board.name} has no figures.json, so it cannot be simulated; ${known.join(" and ")} can`);
  }
  return readBoardFile(figuresFile(board), figuresSchema);
}

/** With no `runtime`, the board's first. */
export function loadBoardSpec(source: string, chosen?: RuntimeName): BoardSpec {
  const board = loadBoard(source);
  const { milliamps, radio, clocks, flash, runtimes } = readFigures(board);
  const runtime = chosen ?? board.runtimes[0];
  if (!board.runtimes.includes(runtime)) {
    throw new InputError(`${runtime} does not fit ${board.name}, which takes ${board.runtimes.join(" or ")}`);
  }
  const costs = runtimes[runtime];
  if (!costs) throw new InputError(`${figuresFile(board)}: runtimes: ${runtime}: is missing`);
  const { WATCHDOG_SECONDS: watchdogSeconds, BATTERY_JOULES: batteryJoules } = board.defines;
  if (!(watchdogSeconds > 0 && batteryJoules > 0)) {
    throw new InputError(`${join(board.folder, "board.json")}: defines: needs WATCHDOG_SECONDS and BATTERY_JOULES`);
  }
  const spareRamBytes = board.ram.bytes - boardMacros(board, runtime).BOARD_STACK_BYTES;
  const core = { watchdogSeconds, spareRamBytes, batteryJoules, storePageBytes: board.store.bytes / 2 };
  return { name: board.name, source, runtime, milliamps, radio, clocks, flash, costs, ...core };
}
