import { describe, expect, it } from "vitest";
import { ActionKind, EventKind } from "../../../host/abi/abi.js";
import { decodeRecord } from "../../../host/records/layout.js";
import { nodeRecords } from "../../../host/records/node.js";
import type { ScenarioDocument } from "../../../io/scenario/index.js";
import type { InstantNode } from "../../../sim/core/instant-node.js";
import { overSeeds, prepare } from "../../support/sim.js";
import { STRONG_DBM } from "../stand-in.js";
import { chain } from "./cases.js";
import { AdvertFlag, BEACON, bodyOf, Port, RECEIPT } from "./frames.js";
import { openingNear, overlap, Series, watchWindows } from "./windows.js";

const SEEDS = [1, 2, 3];

/** Runs a chain. `inStep` gives the share of the seconds in a span at which a pair's shared windows overlapped. */
function runChain(count: number, document: Partial<ScenarioDocument>) {
  const simulation = prepare({ ...chain(count), battery: { sensorMa: 0 }, ...document });
  const { world } = simulation;
  const windowsOf = watchWindows(world);
  /** For each second, whether each node meets the next. */
  const samples: boolean[][] = [];
  const meetsNext = (address: number) =>
    overlap(windowsOf(address, Series.shared), windowsOf(address + 1, Series.shared), world.queue.nowUs);
  world.every(1, () => samples.push(overSeeds(count - 1, meetsNext)));
  const keepers = new Map<number, number>();
  const calls: number[] = [];
  world.watch({
    action({ address }, kind, _a, _b, data) {
      if (kind !== ActionKind.send || (data[0] !== Port.neighbours && data[0] !== Port.discovery)) return;
      const { keeper, flags } = decodeRecord(BEACON, bodyOf(data));
      keepers.set(address, keeper);
      if (flags & AdvertFlag.lost) calls.push(world.queue.seconds);
    },
  });
  simulation.advance();
  const inStep = (address: number, from: number, until = Infinity) => {
    const span = samples.slice(from, until);
    return span.filter((meets) => meets[address - 1]).length / span.length;
  };
  return { result: simulation.result(), inStep, keepers, lostCalls: calls };
}

describe.each(SEEDS)("with seed %i, neighbours keep one schedule", (seed) => {
  it("though their clocks drift by up to 500 ppm, and wrap", () => {
    const clock = { driftPpm: 500, start: 2 ** 32 / 1e6 - 600 };
    const { result, inStep, lostCalls } = runChain(6, { seed, duration: 1800, clock });
    for (const address of [1, 2, 3, 4, 5]) expect(inStep(address, 200), `${address}`).toBeGreaterThan(0.99);
    expect(lostCalls.filter((at) => at > 200)).toEqual([]);
    expect(result.gateway!.deliveredFraction).toBe(1);
    const [gateway, ...others] = result.nodes;
    for (const { joules } of others) expect(joules).toBeLessThan(0.03 * gateway.joules);
  });

  it("at that drift with no gateway, and so no receipts", () => {
    const site = { gateway: undefined, coverage: {}, sensing: { range: 4 } };
    const { inStep } = runChain(4, { ...site, seed, duration: 1800, clock: { driftPpm: 500 } });
    for (const address of [1, 2, 3]) expect(inStep(address, 200), `${address}`).toBeGreaterThan(0.99);
  });

  it("after the keeper dies, and agree on another", () => {
    const faults = [{ at: 400, kill: "1" }];
    const { inStep, keepers } = runChain(5, { seed, duration: 3000, clock: { driftPpm: 100 }, faults });
    for (const address of [2, 3, 4]) expect(inStep(address, 200), `${address}`).toBeGreaterThan(0.99);
    expect([2, 3, 4, 5].map((address) => keepers.get(address))).toEqual([2, 2, 2, 2]);
  });

  it("once two groups meet that have each had their own", () => {
    const MEET = 1000;
    const faults = [{ at: 0, until: MEET, partition: ["4", "5", "6"] }];
    // The second group starts in mid-cycle of the first.
    const nodes = chain(6).nodes.map((node, i) => (i < 3 ? node : { ...node, active: [0.4, 1e4] as [number, number] }));
    const { inStep, keepers } = runChain(6, { seed, nodes, duration: MEET + 900, clock: { driftPpm: 40 }, faults });
    for (const address of [1, 2, 4, 5]) expect(inStep(address, 200, MEET), `${address}`).toBeGreaterThan(0.99);
    expect(inStep(3, 200, MEET)).toBe(0);
    for (const address of [1, 2, 3, 4, 5]) expect(inStep(address, MEET + 450), `${address}`).toBe(1);
    expect(new Set(keepers.values())).toEqual(new Set([0]));
  });
});

describe("a timed frame that a node missed, and that is replayed,", () => {
  const SETTLED = 600;
  /** The first is more than a window is long, but too short for the frame's stamp to give it away. */
  const [SHORT_US, LONG_US] = [15_000, 200_000];

  /** Node 2 gets late the first of the gateway's timed frames on this port after `from`, and no other meanwhile. */
  function replay(port: number, from: number, delayUs: number) {
    let deaf = false;
    const duration = from + 400;
    const simulation = prepare(
      // A silent one, which has nodes report what they refuse.
      { ...chain(2), duration, hostile: { x: 0, y: 0, from: duration } },
      {
        wrapRuntime: (id, runtime) => ({
          reset: () => runtime.reset(),
          deliver: (event, act) =>
            (id === "2" && deaf && event.kind === EventKind.frame) || runtime.deliver(event, act),
        }),
      },
    );
    const { world } = simulation;
    const windowsOf = watchWindows(world);
    let refusals = 0;
    let outcome: { accepted: boolean; movedUs: number } | undefined;
    const hearLate = (addresses: number, payload: Uint8Array) => {
      const opening = () => openingNear(windowsOf(2, Series.shared), world.queue.nowUs);
      const [before, refused] = [opening(), refusals];
      deaf = false;
      (world.nodes[1] as InstantNode).receive(addresses, STRONG_DBM, payload, world.queue.nowUs);
      const movedUs = Math.abs(openingNear(windowsOf(2, Series.shared), before) - before);
      outcome = { accepted: refusals === refused, movedUs };
    };
    world.watch({
      report: (_node, tag) => tag === nodeRecords.reports.refused.tag && refusals++,
      frame({ source, destination, payload }) {
        if (deaf || outcome || source !== 1 || payload[0] !== port || world.queue.seconds < from) return;
        if (!(decodeRecord(RECEIPT, bodyOf(payload)).flags & AdvertFlag.timed)) return;
        deaf = true;
        const copy = payload.slice();
        world.queue.once(world.queue.nowUs + delayUs, () => hearLate(source | (destination << 16), copy));
      },
    });
    simulation.advance();
    expect(outcome?.accepted).toBe(true);
    const endsInStep = overlap(windowsOf(1, Series.shared), windowsOf(2, Series.shared), world.queue.nowUs);
    return { movedUs: outcome!.movedUs, endsInStep, result: simulation.result() };
  }

  it.each([
    ["beacon", SHORT_US, Port.neighbours],
    ["hello", SHORT_US, Port.discovery],
    ["beacon", LONG_US, Port.neighbours],
    ["hello", LONG_US, Port.discovery],
    ["receipt", LONG_US, Port.receipts],
  ])("does not move a settled node's schedule: a %s, %i µs late", (_name, delayUs, port) => {
    expect(replay(port, SETTLED, delayUs).movedUs).toBeLessThan(10);
  });

  it.each([
    ["a hello to a node that has no schedule", Port.discovery, 0, LONG_US],
    ["a receipt that is only a little late", Port.receipts, SETTLED, SHORT_US],
  ])("may move it, but not for good, and loses no report: %s", (_name, port, from, delayUs) => {
    const { movedUs, endsInStep, result } = replay(port, from, delayUs);
    expect(movedUs).toBeGreaterThan(delayUs / 2);
    expect(endsInStep).toBe(true);
    expect(result.gateway!.deliveredFraction).toBe(1);
  });
});

it.each(overSeeds(10, (seed) => seed))("a factory-fresh node is heard within 30 s of its start: seed %i", (seed) => {
  const START = 300 + 7.3 * seed;
  const { nodes } = chain(4);
  const simulation = prepare({
    ...chain(4),
    seed,
    nodes: nodes.map((node) => (node.id === "4" ? { ...node, active: [START, 1e4] as [number, number] } : node)),
    clock: { driftPpm: 40 },
    duration: START + 100,
  });
  let heardAt = Infinity;
  simulation.link.onCollected(({ origin }) => {
    if (origin.id === "4") heardAt = Math.min(heardAt, simulation.world.queue.seconds);
  });
  simulation.advance();
  expect(heardAt - START).toBeLessThan(30);
});
