import { networkTiming } from "../../../station/network/timing.js";
import type { World } from "../../core/world.js";
import { deploymentOf } from "../../deployment.js";
import type { Scenario } from "../../scenario.js";
import type { StationLink } from "../../station-link.js";
import type { Goal } from "../recovery.js";
import { barrierSeconds } from "./barrier.js";
import { servedNodes } from "./groups.js";

/** A node with a route may be silent for 6 beacon periods, and so leave a neighbour without the network's time. */
export function gatewaySeconds(scenario: Scenario): number {
  const settling = scenario.barrier ? barrierSeconds(scenario) : 0;
  const deployment = deploymentOf(scenario);
  return 12 * networkTiming(deployment).beaconPeriod + deployment.network.heartbeat + settling;
}

/** Each node that good links join to a gateway gets a report through that it made after the faults. */
export function gatewayGoal(world: World, link: StationLink): Goal {
  const { site, queue } = world;
  /** By node index. */
  const latest = new Map<number, number>();
  link.onCollected(({ origin: { index }, age }) => {
    latest.set(index, Math.max(latest.get(index) ?? 0, queue.seconds - age));
  });
  return {
    checker: "gateway",
    seconds: gatewaySeconds(site.scenario),
    lapses: false,
    wrongs: (calm) =>
      servedNodes(world, link)
        .filter((node) => (latest.get(node.index) ?? 0) <= calm)
        .map((node) => [`node ${node.spec.id}`, "has got no new report to a gateway"]),
  };
}
