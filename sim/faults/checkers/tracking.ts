import { radioFigures } from "../../../plan/radio.js";
import { positionAt } from "../../../plan/tracking/path.js";
import { numberFor } from "../../../station/survey.js";
import type { World } from "../../core/world.js";
import { HoldLog } from "../../features/tracking/holds.js";
import type { Scenario } from "../../scenario.js";
import type { Goal } from "../recovery.js";

/** A dead holder's lease, 405 slots; then one renewal that is lost and one that is not; and scans to bid on. */
export function trackingSeconds({ radio, sensing }: Scenario): number {
  return (700 * radioFigures(radio).slotUs) / 1e6 + 4 * sensing.period;
}

/** A node learns that a target has crossed its rim at its next scan, and takes it up after one more. */
const NOTICE_SCANS = 2;
/** A board judges a tag's distance by a signal that it reads in whole decibels. */
const SIGNAL_ROUNDING_DB = 0.5;
/** That signal has the sensor's noise too, so a board does sense a tag this many deviations beyond its rim at times. */
const NOISE_DEVIATIONS = 3;

/**
 * Each target is held by k of the nodes that can sense it, or by all if there are fewer, and by no other. A node whose
 * rim the target has only just crossed may count either way.
 */
export function trackingGoal(world: World): Goal {
  const { site, nodes, queue } = world;
  const log = new HoldLog(queue);
  world.watch(log);
  const { k } = site.scenario.tracking;
  const { period, grace, exponent } = site.deployment.sensing;
  const { board } = site.scenario;
  // A tag's frames can collide, so a board is told to wait out some silent scans.
  const notice = NOTICE_SCANS * period + (board ? grace : 0);
  const rimFactor = board ? 10 ** (SIGNAL_ROUNDING_DB / (10 * exponent)) : 1;
  const blur = board ? NOISE_DEVIATIONS * site.scenario.sensing.noise : 0;
  /** For each target and node: when it was last seen to be in range, and out of range. */
  const last = site.tracks.map(() => nodes.map(() => ({ inside: -Infinity, outside: -Infinity })));
  const names = (indices: number[]): string => indices.map((index) => nodes[index].spec.id).join(", ") || "none";
  return {
    checker: "tracking",
    seconds: trackingSeconds(site.scenario),
    lapses: true,
    *wrongs() {
      const now = queue.seconds;
      const awake = nodes.filter((node) => node.awake).map((node) => ({ node, place: node.body.at(now) }));
      for (const [index, { id, path }] of site.tracks.entries()) {
        const [x, y] = positionAt(path, now);
        const present = path[0][0] <= now && now <= path[path.length - 1][0];
        const within = (factor: number, margin: number): number[] =>
          awake
            .filter(
              ({ node, place }) =>
                present && Math.hypot(place[0] - x, place[1] - y) <= factor * node.spec.range + margin,
            )
            .map(({ node }) => node.index);
        const sensing = within(1 / rimFactor, -blur);
        for (const node of within(rimFactor, blur)) last[index][node].inside = now;
        for (const { index: node } of nodes) if (!sensing.includes(node)) last[index][node].outside = now;
        const settled = sensing.filter((node) => now - last[index][node].outside > notice);
        const holds = log.holds.get(numberFor(index)) ?? [];
        const holders = holds.filter(({ until }) => until === Infinity).map(({ region }) => region);
        const wanted = Math.min(k, settled.length);
        const entitled = holders.every((holder) => now - last[index][holder].inside <= notice);
        if (entitled && holders.length >= wanted && holders.length <= k) continue;
        yield [`target ${id}`, `is held by ${names(holders)}, not by ${wanted} of ${names(sensing)}`];
      }
    },
  };
}
