// Warnings for a run on measured links, where the distance between two nodes says nothing of their link.
import type { Warn } from "../../base/model.js";
import { idsText } from "../../station/network/cut-off.js";
import { gatewaysOf } from "../../station/network/gateways.js";
import { deliveryRatio } from "../core/radio/delivery-ratio.js";
import type { PlacedNode } from "../core/site.js";
import type { World } from "../core/world.js";
import type { Feature, Scenery } from "./feature.js";

/** With less each way, a frame and its acknowledgement take over four tries, which is all that a radio makes. */
const GOOD_RATIO = 0.5;
const GOOD_LINK = `${100 * GOOD_RATIO}% of frames both ways`;

function isGood(world: World, one: number, other: number): boolean {
  return deliveryRatio(world, one, other) >= GOOD_RATIO && deliveryRatio(world, other, one) >= GOOD_RATIO;
}

/** The nodes that good links join to any of `roots`. */
function joinedTo(world: World, roots: number[]): Set<number> {
  const joined = new Set(roots);
  for (const member of joined) {
    for (const other of world.medium.links.from(member).to) {
      if (other < world.nodes.length && !joined.has(other) && isGood(world, member, other)) joined.add(other);
    }
  }
  return joined;
}

function largestGroup(world: World): Set<number> {
  const left = new Set(world.nodes.keys());
  let largest = new Set<number>();
  for (const first of left) {
    const group = joinedTo(world, [first]);
    for (const member of group) left.delete(member);
    if (group.size > largest.size) largest = group;
  }
  return largest;
}

function warnOfCutOff(world: World, warn: Warn): void {
  const { survey, gateway } = world.site.deployment;
  const { nodes } = survey;
  const joined =
    gateway === undefined
      ? largestGroup(world)
      : joinedTo(
          world,
          gatewaysOf(world.site.deployment).map(({ index }) => index),
        );
  const ids = nodes.filter(({ index }) => !joined.has(index)).map(({ id }) => id);
  if (ids.length === 0) return;
  warn(
    `at the start, with links that deliver ${GOOD_LINK}, ${ids.length} of ${nodes.length} nodes are cut ` +
      `off from ${gateway === undefined ? "the rest" : "the gateway"}: ${idsText(ids)}`,
  );
}

function warnOfDeafRivals(world: World, warn: Warn): void {
  const { nodes, tracks } = world.site;
  if (tracks.length === 0) return;
  const overlap = (a: PlacedNode, b: PlacedNode): boolean => Math.hypot(a.x - b.x, a.y - b.y) < a.range + b.range;
  for (const one of nodes) {
    const other = nodes.find((it) => it.index > one.index && overlap(one, it) && !isGood(world, one.index, it.index));
    if (!other) continue;
    return warn(
      `some nodes that can sense one target, such as ${one.id} and ${other.id}, start with no link ` +
        `that delivers ${GOOD_LINK}: they depend on a common neighbour, or both hold it`,
    );
  }
}

export const traceScenery: Scenery = (world, warn) => {
  const { scenario, duration, endless } = world.site;
  if (scenario.radio.model !== "trace") return;
  const { seconds } = scenario.radio.trace;
  // A trace of one moment is meant to stand still.
  if (seconds > 0 && (endless || duration > seconds)) {
    const run = endless ? "the run goes on" : `the run at ${duration} s`;
    warn(`the trace ends at ${seconds} s and ${run}: links stay as they were last measured`);
  }
  warnOfCutOff(world, warn);
  warnOfDeafRivals(world, warn);
};

export const traceFeature: Feature<never> = (world, warn) => void traceScenery(world, warn);
