// The hosts that keep a schedule: instant nodes, the board model and the images.
import { makeScenario, type Scenario, type ScenarioDocument } from "../../../io/scenario/index.js";
import { Simulation } from "../../../sim/simulation.js";
import { prepareImages } from "../../support/images.js";
import { prepare } from "../../support/sim.js";
import { NODES, type Outcome, play, type Script, scriptModule, secondsFor } from "./play.js";

export interface Host {
  board?: ScenarioDocument["board"];
  images?: boolean;
  /** From boot to the first script. */
  waitUs?: number;
}

function siteOf({ board }: Host, duration = 1): ScenarioDocument {
  return {
    seed: 1,
    duration,
    nodes: NODES,
    clock: { driftPpm: 0 },
    ...(board ? { board } : { radio: { model: "ieee802154" } }),
  };
}

export const scenarioOf = (host: Host): Scenario => makeScenario(siteOf(host));

export function airtimeOf(host: Host): (bytes: number) => number {
  const { model } = prepare(siteOf(host)).world.medium;
  return (bytes) => model.airtimeUs(bytes);
}

export async function playOn(host: Host, scripts: Script[]): Promise<Outcome[]> {
  const site = siteOf(host, secondsFor(scripts, host.waitUs));
  const firmware = scriptModule(scripts, host.waitUs);
  return play(
    host.images ? await prepareImages(site, firmware) : new Simulation(makeScenario(site), firmware),
    scripts,
  );
}
