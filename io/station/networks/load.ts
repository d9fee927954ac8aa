import { InputError } from "../../../base/errors.js";
import type { Warn } from "../../../base/model.js";
import { openFirmware } from "../../../host/module/resolve.js";
import { Rehearsal } from "../../../sim/live/rehearsal.js";
import { isNarrowProfile } from "../../../sim/features/profiles.js";
import { Inputs } from "../../read/index.js";
import { emulatedPlatform } from "../../scenario/images.js";
import { loadScenario } from "../../scenario/index.js";
import { loadRealSite } from "../real-site.js";
import type { StationOptions } from "../types.js";
import type { Network } from "./network.js";
import { SerialNetwork } from "./serial.js";
import { SimulatedNetwork } from "./simulated.js";

function requireGateway(file: string, { gateway }: { gateway?: string }): void {
  if (gateway !== undefined) return;
  throw new InputError(`${file}: gateway: is missing; name the node that is wired to the station, as in gateway: "1"`);
}

export async function loadNetwork(
  file: string,
  { ports = [], baud, simulate, seed, set }: StationOptions,
  warn: Warn,
): Promise<{ network: Network; inputs: Inputs }> {
  if (ports.length > 0 === (simulate !== undefined)) throw new InputError("give either --port DEVICE or --simulate");
  if (!simulate) {
    const { deployment, inputs } = loadRealSite(file, { seed, set, warn });
    requireGateway(file, deployment);
    return { network: new SerialNetwork(deployment, ports, baud, warn), inputs };
  }
  const { speed = 1, images, wasm3 } = simulate;
  if (!(speed > 0)) throw new InputError(`--speed: must be above 0, not ${speed}`);
  const inputs = new Inputs(warn);
  const scenario = loadScenario(file, { seed, set, inputs });
  requireGateway(file, scenario);
  if (isNarrowProfile(scenario.firmware)) {
    throw new InputError(`${file}: firmware: ${scenario.firmware} sends no reports to a gateway; use full`);
  }
  const firmware = await openFirmware(scenario.firmware);
  const platform = images ? await emulatedPlatform(scenario, firmware, wasm3) : undefined;
  const mayLoop = scenario.firmware !== "full" && !scenario.board;
  return {
    network: new SimulatedNetwork(new Rehearsal(scenario, firmware, { warn, platform }), speed, mayLoop),
    inputs,
  };
}
