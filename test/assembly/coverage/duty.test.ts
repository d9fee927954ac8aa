import { describe, expect, it } from "vitest";
import { ActionKind } from "../../../host/abi/abi.js";
import { decodeRecord } from "../../../host/records/layout.js";
import { overSeeds, prepare, run } from "../../support/sim.js";
import { BEACON, beaconContent } from "../net/frames.js";
import { hearStandIn } from "../stand-in.js";

/** From the origin, with a disk that holds the node's. */
const onDutyBeacon = beaconContent({ dutyRangeMm: 20_000 });

/**
 * A lone node goes on duty, hears a neighbour that covers it, and resigns. Then comes one more beacon, written and
 * heard at these seconds from the resignation. Returns whether the node sleeps a second later.
 */
function sleepsOn({ written, heard }: { written: number; heard: number }): boolean | undefined {
  const simulation = prepare({ duration: 45, nodes: [{ id: "1", x: 0, y: 0 }], coverage: {} });
  const { world } = simulation;
  const [node] = world.nodes;
  let [onDuty, resignedAt] = [false, Infinity];
  world.watch({
    action(_node, kind, _a, _b, data) {
      if (kind !== ActionKind.send || data[0] !== BEACON.tag) return;
      const saysOnDuty = decodeRecord(BEACON, data.subarray(1)).dutyRangeMm > 0;
      if (onDuty && !saysOnDuty) resignedAt = world.queue.seconds;
      onDuty = saysOnDuty;
    },
  });
  let asleep: boolean | undefined;
  const steps = [
    { at: () => 30, act: () => hearStandIn(node, onDutyBeacon, 30) },
    { at: () => resignedAt + heard, act: () => hearStandIn(node, onDutyBeacon, resignedAt + written) },
    { at: () => resignedAt + heard + 1, act: () => (asleep = !node.awake) },
  ];
  world.every(0.01, () => {
    if (steps.length > 0 && world.queue.seconds >= steps[0].at()) steps.shift()!.act();
  });
  simulation.advance();
  return asleep;
}

describe("a node that has resigned", () => {
  // The neighbour may have resigned since, counting on this node.
  it.each([0.01, 1, 2])("goes on sensing when a beacon from before that comes %d s after", (heard) => {
    expect(sleepsOn({ written: -0.1, heard })).toBe(false);
  });

  it("sleeps on a beacon that can only have been written since", () => {
    expect(sleepsOn({ written: 3, heard: 3 })).toBe(true);
  });
});

it("a node that holds a target sees it out, and then sleeps", () => {
  const nodes = ["1", "2", "3", "4"].map((id) => ({ id, x: 0, y: 0 }));
  const path: [number, number, number][] = [
    [0, 1, 1],
    [100, 1, 1],
  ];
  const scene = { duration: 120, nodes, targets: [{ id: "t", path }], coverage: {} };
  for (const result of overSeeds(4, (seed) => run({ ...scene, seed, tracking: { policy: "deterministic" } }))) {
    expect(result.tracking.assignments).toBe(1);
    expect(result.nodes.filter(({ awake }) => awake)).toHaveLength(1);
  }
});
