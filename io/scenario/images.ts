import { InputError } from "../../base/errors.js";
import type { Firmware } from "../../host/module/load.js";
import type { Scenario } from "../../sim/scenario.js";
import type { SimulationOptions } from "../../sim/stage.js";

/** Builds the images of the scenario's board. The emulator is only loaded if it is needed. */
export async function emulatedPlatform(
  { board, name }: Scenario,
  firmware: Firmware,
  wasm3?: string,
): Promise<SimulationOptions["platform"]> {
  if (!board) throw new InputError(`${name}: --images needs a board: add \`board: microbit\`, or --set board=microbit`);
  const { buildSiteImages } = await import("../../host/board/linked.js");
  const { imagePlatform } = await import("../../sim/chip/platform.js");
  return imagePlatform(await buildSiteImages(board, firmware, wasm3));
}
