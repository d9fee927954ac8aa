import { meanDbmAt, rangeAt } from "../../../plan/radio.js";
import { MAX_SIGMAS } from "../../core/radio/fading.js";
import type { SimNode } from "../../core/node.js";
import type { World } from "../../core/world.js";
import type { StationLink } from "../../station-link.js";

/** Within this many metres, a link stays good in the deepest fade. */
function steadyRange({ site, medium }: World): number {
  const { radio } = site.scenario;
  const { goodRange } = medium.model;
  if (!("fading" in radio) || !radio.fading) return goodRange;
  return rangeAt(radio, meanDbmAt(radio, goodRange) + MAX_SIGMAS * radio.fading.db);
}

/** The live nodes, split into groups that good links join now. Nodes of different groups cannot be asked to agree. */
export function groupsOf(world: World): SimNode[][] {
  const { nodes, queue } = world;
  const range = steadyRange(world);
  const places = nodes.map(({ body }) => body.at(queue.seconds));
  const linked = (a: SimNode, b: SimNode): boolean =>
    Math.hypot(places[a.index][0] - places[b.index][0], places[a.index][1] - places[b.index][1]) <= range;
  const left = new Set(nodes.filter(({ alive }) => alive));
  const groups: SimNode[][] = [];
  for (const first of left) {
    const group = [first];
    left.delete(first);
    for (const member of group) {
      for (const other of left) if (linked(member, other) && left.delete(other)) group.push(other);
    }
    groups.push(group);
  }
  return groups;
}

/** The live nodes that good links join to a live gateway now. */
export function servedNodes(world: World, { gateways }: StationLink): SimNode[] {
  return groupsOf(world)
    .filter((group) => gateways.some((gateway) => group.includes(gateway)))
    .flat();
}
