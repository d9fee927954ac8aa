// What a seed adds to its plain scenario to put the network under load.
import type { Waypoint } from "../../base/model.js";
import type { ScenarioDocument } from "../../io/scenario/index.js";
import { MAX_SIGMAS } from "../../sim/core/radio/fading.js";
import type { Fault } from "../../sim/scenario.js";
import { type Dice, short } from "./dice.js";
import { drawWalk, type Ground } from "./layout.js";

/** The transmit power at which the default 802.15.4 radio's good links reach one metre. */
const ONE_METRE_DBM = -60.31;
/** At the very edge of its range a link loses frames for ever. */
const RANGE_MARGIN = 1.25;

/** The transmit power at which the default 802.15.4 radio's links are sound at this distance. */
export const powerFor = (metres: number): number => short(ONE_METRE_DBM + 30 * Math.log10(RANGE_MARGIN * metres));

/** Links of twice `sensing`, which tracking and coverage need, outlast the deepest fade. Longer ones come and go. */
export function drawFadingRadio(dice: Dice, sensing: number): ScenarioDocument["radio"] {
  const fading = { db: dice.between(1, 5), seconds: dice.spread(0.5, 60) };
  return { model: "ieee802154", txPower: short(powerFor(2 * sensing) + MAX_SIGMAS * fading.db), fading };
}

/** At 4 dBm, the good links of either board reach twice the longest sensing range that is drawn. */
export function drawBoard(dice: Dice): Partial<ScenarioDocument> {
  return {
    board: dice.pick(["microbit", "microbit-v2"]),
    radio: { model: "ieee802154", txPower: 4 },
    // A board has a clock of its own.
    clock: {},
  };
}

/** Targets that stay, beside the usual few, and together fit in one node's table. */
export function drawThrong(ground: Ground, storm: number): Waypoint[][] {
  return Array.from({ length: ground.dice.whole(4, 12) }, () => drawWalk(ground, storm));
}

/** `first` and one or two more, if that leaves a node that is none. */
export function drawGateways(dice: Dice, first: string, ids: readonly string[]): string[] {
  const gateways = new Set([first]);
  const count = Math.min(dice.whole(2, 3), ids.length - 1);
  while (gateways.size < count) gateways.add(dice.pick(ids));
  return [...gateways];
}

/** Some or all of the gateways are off for much of the storm. Of several, one may never come back. */
export function drawOutage(dice: Dice, gateways: readonly string[], storm: number): Fault[] {
  const [at, until] = [dice.between(0, storm / 2), dice.between(0.75 * storm, storm)];
  return dice.some(gateways, 0.7).flatMap((id, i): Fault[] => {
    const forGood = i === 0 && gateways.length > 1 && dice.chance(0.5);
    return [{ at, kill: id }, ...(forGood ? [] : [{ at: until, reboot: id }])];
  });
}
