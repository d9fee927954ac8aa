import { positionAt } from "../../../plan/tracking/path.js";
import { HoldLog } from "../../features/tracking/holds.js";
import { radioModel } from "../../radio/models.js";
import type { Scenario } from "../../scenario.js";
import { numberFor } from "../../site.js";
import type { World } from "../../world.js";
import type { Goal } from "../recovery.js";

/** A dead holder's lease, 405 slots; then one renewal that is lost and one that is not; and scans to bid on. */
export function trackingSeconds({ radio, sensing, seed }: Scenario): number {
  return (700 * radioModel(radio, seed).slotUs) / 1e6 + 4 * sensing.period;
}

/** Each target is held by k of the nodes that can sense it, or by all if there are fewer, and by no other. */
export function trackingGoal(world: World): Goal {
  const { site, nodes, queue } = world;
  const log = new HoldLog(queue);
  world.watch(log);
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
        const sensing = awake
          .filter(({ node, place }) => present && Math.hypot(place[0] - x, place[1] - y) <= node.spec.range)
          .map(({ node }) => node.index);
        const holds = log.holds.get(numberFor(index)) ?? [];
        const holders = holds.filter(({ until }) => until === Infinity).map(({ region }) => region);
        const wanted = Math.min(site.scenario.tracking.k, sensing.length);
        if (holders.length === wanted && holders.every((holder) => sensing.includes(holder))) continue;
        yield [`target ${id}`, `is held by ${names(holders)}, not by ${wanted} of ${names(sensing)}`];
      }
    },
  };
}
