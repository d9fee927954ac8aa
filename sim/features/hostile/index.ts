import type { World } from "../../core/world.js";
import type { Feature, Scenery } from "../feature.js";
import { type HostileCounts, Ledger } from "./ledger.js";
import { HostileRadio } from "./radio.js";

export interface HostileResult {
  hostile?: HostileCounts;
}

function placeRadios(world: World, ledger: Ledger): void {
  const { site, nodes, medium } = world;
  const radios = (site.scenario.hostile ?? []).map(
    (spec, i) => new HostileRadio(world, ledger, spec, nodes.length + i),
  );
  medium.overhear = (index, frame) => radios[index - nodes.length].hear(frame);
}

/** The radios need a ledger to tell frames apart. It does not watch the nodes. */
export const hostileScenery: Scenery = (world) => placeRadios(world, new Ledger());

export const hostileFeature: Feature<HostileResult> = (world, warn) => {
  if (!world.site.scenario.hostile) return undefined;
  const ledger = new Ledger();
  world.watch(ledger);
  placeRadios(world, ledger);
  return () => {
    const hostile = ledger.counts();
    if (hostile.sent > 0 && hostile.received === 0) warn("hostile: no node received its frames: check x and y");
    return { hostile };
  };
};
