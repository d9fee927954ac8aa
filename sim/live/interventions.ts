import { InputError } from "../../base/errors.js";
import type { Point } from "../../base/model.js";
import type { SimNode } from "../core/node.js";
import type { World } from "../core/world.js";
import type { LiveTargets } from "./targets.js";
import type { Intervention } from "./truth.js";

/** From the nearest node's surveyed place. No radio reaches so far. */
const FARTHEST_METRES = 100_000;

function refuse(cause: string): never {
  throw new InputError(cause);
}

function nodeNamed({ nodes }: World, id: string): SimNode {
  return nodes.find(({ spec }) => spec.id === id) ?? refuse(`there is no node "${id}"`);
}

function placeOf({ site: { survey } }: World, { x, y }: { x: number; y: number }): Point {
  if (!Number.isFinite(x) || !Number.isFinite(y)) refuse(`a place needs two finite numbers, not ${x}, ${y}`);
  if (survey.nodes.every((node) => Math.hypot(node.x - x, node.y - y) > FARTHEST_METRES)) {
    refuse(`${x}, ${y} is over the limit of ${FARTHEST_METRES / 1000} km from the nearest node`);
  }
  // A position sensor must be able to name the place.
  survey.toMillimetres([x, y], "move");
  return [x, y];
}

function moveTarget(world: World, targets: LiveTargets, id: string, to: Point): void {
  const target = world.site.targetIds.indexOf(id);
  if (target < 0) refuse(`there is no target "${id}"`);
  if (world.site.recording) refuse(`target ${id} cannot be moved: with sensing.replay, readings are recorded ones`);
  targets.put(target, to);
}

function moveNode(world: World, id: string, to: Point): void {
  const node = nodeNamed(world, id);
  const { recording, scenario } = world.site;
  if (recording) refuse(`node ${id} cannot be moved: with sensing.replay, readings are recorded ones`);
  if (scenario.radio.model === "trace") refuse(`node ${id} cannot be moved: with radio.trace, links are measured ones`);
  world.displace(node, to);
}

function kill(node: SimNode): void {
  // It would come to life at its time all the same.
  if (node.boots === 0) refuse(`node ${node.spec.id} cannot be killed: it has not been switched on yet`);
  node.powerOff();
}

function reboot(node: SimNode): void {
  if (node.meter.flat) refuse(`node ${node.spec.id} cannot be rebooted: its battery is flat`);
  node.powerOff();
  node.powerOn();
}

/** What it refuses changes nothing. */
export function intervene(world: World, targets: LiveTargets, what: Intervention): void {
  switch (what.action) {
    case "move":
      return "target" in what
        ? moveTarget(world, targets, what.target, placeOf(world, what))
        : moveNode(world, what.node, placeOf(world, what));
    case "kill":
      return kill(nodeNamed(world, what.node));
    case "reboot":
      return reboot(nodeNamed(world, what.node));
    default:
      refuse(`the action must be move, kill or reboot, not "${(what as Intervention).action}"`);
  }
}
