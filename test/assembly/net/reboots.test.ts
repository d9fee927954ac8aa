import { describe, expect, it } from "vitest";
import { ActionKind, EventKind } from "../../../host/abi/abi.js";
import { nodeRecords } from "../../../host/records/node.js";
import type { ScenarioDocument } from "../../../io/scenario/index.js";
import type { InstantNode } from "../../../sim/core/instant-node.js";
import { overSeeds, prepare } from "../../support/sim.js";
import { STRONG_DBM } from "../stand-in.js";
import { chain, gridToCorner } from "./cases.js";

const [FROM, UNTIL] = [100, 700];
const COUNT = 4;

/** One cell, in which one node reboots each `period` seconds. */
function rebootLoop(address: number, period: number, more: Partial<ScenarioDocument> = {}) {
  const faults = overSeeds(Math.floor((UNTIL - FROM) / period), (i) => ({
    at: FROM + i * period,
    reboot: String(address),
  }));
  return prepare({ ...gridToCorner(COUNT, 2), duration: UNTIL + 100, faults, ...more });
}

/** The most writes to flash by any other node, from the first reboot on. */
function mostWrites(address: number, period: number, more?: Partial<ScenarioDocument>): number {
  const simulation = rebootLoop(address, period, more);
  const { world } = simulation;
  const writes = world.nodes.map(() => 0);
  let lastHeard = 0;
  world.watch({
    action: (node, kind) =>
      kind === ActionKind.store && node.address !== address && world.queue.seconds > FROM && writes[node.index]++,
  });
  simulation.link.onCollected(({ origin }) => origin.address === 3 && (lastHeard = world.queue.seconds));
  simulation.advance();
  expect(lastHeard).toBeGreaterThan(UNTIL);
  return Math.max(...writes);
}

describe("a node in a reboot loop makes each other node write flash once at most", () => {
  it.each([0.5, 1.5, 3, 10, 30, 100])("with a life of %d s", (period) => {
    expect(mostWrites(3, period)).toBeLessThanOrEqual(1);
  });

  it.each([0.5, 10])("if it is the gateway, with a life of %d s", (period) => {
    expect(mostWrites(1, period)).toBeLessThanOrEqual(1);
  });

  const path: [number, number, number][] = [
    [0, 0, 2],
    [UNTIL, 0, 2],
  ];

  it("if it senses a target, with a life of 10 s", () => {
    expect(mostWrites(3, 10, { targets: [{ id: "fox", path }] })).toBeLessThanOrEqual(1);
  });
});

it.each([1, 5, 30, 100])("no frame is accepted twice across reboots every %i s", (period) => {
  const REBOOTER = 3;
  // A silent one, which has nodes report what they refuse.
  const hostile = { x: 0, y: 0, from: UNTIL + 100 };
  const simulation = rebootLoop(REBOOTER, period, { hostile, network: { heartbeat: 2, lowPower: false } });
  const { world } = simulation;
  const taken = world.nodes.map(() => [] as { addresses: number; payload: Uint8Array }[]);
  let [refused, replaying, replays, twice] = [false, false, 0, 0];
  let frame: (typeof taken)[0][0] | undefined;
  world.watch({
    event(_node, { kind, a, data }) {
      refused = false;
      frame = kind === EventKind.frame ? { addresses: a, payload: Uint8Array.from(data) } : undefined;
    },
    report: (_node, tag) => (refused ||= tag === nodeRecords.reports.refused.tag),
    finished({ index }) {
      if (!frame || refused) return;
      if (replaying) twice++;
      else taken[index].push(frame);
    },
  });
  // Each node gets its last frames again, the first time just after the reboot.
  const replay = (): void => {
    replaying = true;
    for (const node of world.nodes as InstantNode[]) {
      for (const { addresses, payload } of taken[node.index].slice(-5)) {
        node.receive(addresses, STRONG_DBM, payload, world.queue.nowUs);
        replays++;
      }
    }
    replaying = false;
  };
  for (let at = FROM + 0.001; at < UNTIL + 100; at += 0.5) world.queue.once(at * 1e6, replay);
  simulation.advance();
  expect(taken[REBOOTER - 1].length).toBeGreaterThan(50);
  expect(replays).toBeGreaterThan(10_000);
  expect(twice).toBe(0);
});

it.each([
  ["it", "4"],
  ["a relay", "2"],
  ["the gateway", "1"],
])("the last node of a chain is heard again within 30 s each time that %s reboots", (_name, reboot) => {
  const silences = overSeeds(8, (seed) => {
    const faults = [100, 300, 500].map((at) => ({ at, reboot }));
    const site = { ...chain(4), clock: { driftPpm: 40 }, network: { heartbeat: 5 } };
    const simulation = prepare({ ...site, seed, duration: UNTIL, faults });
    const heardAt = [FROM];
    const { queue } = simulation.world;
    simulation.link.onCollected(
      ({ origin }) => origin.id === "4" && queue.seconds > FROM && heardAt.push(queue.seconds),
    );
    simulation.advance();
    return heardAt.map((at, i) => (heardAt[i + 1] ?? UNTIL) - at);
  });
  expect(Math.max(...silences.flat())).toBeLessThan(30);
});
