import { describe, expect, it } from "vitest";
import { Random } from "../../../base/random.js";
import { ActionKind } from "../../../host/abi/abi.js";
import { decodeRecord } from "../../../host/records/layout.js";
import { makeScenario, type ScenarioDocument } from "../../../io/scenario/index.js";
import { Simulation } from "../../../sim/simulation.js";
import { overSeeds } from "../../support/sim.js";
import { STRONG_DBM } from "../stand-in.js";
import { chain, gridToCorner } from "./cases.js";
import { AdvertFlag, BatchFlag, bodyOf, BEACON, EPOCH_BITS_SHIFT, HOP, NO_ROUTE, Port } from "./frames.js";
import { CHILD, EPOCH, LEFT, Neighbourhood, RIGHT } from "./neighbours.js";
import { openProbe, PROBE } from "./probe.js";

const PARENT_COST = 3 * HOP;
const OWN_COST = PARENT_COST + HOP;

function belowParent(): Neighbourhood {
  const around = new Neighbourhood({}, { heartbeats: false });
  around.beacon(LEFT, PARENT_COST);
  around.pass(5);
  return around;
}

/** Where the node sends a report that it is offered now, or nothing if it refuses that. */
function nextHop(around: Neighbourhood): number | undefined {
  const taken = around.offer(CHILD, [{ sequence: 1, hops: 2 }]);
  around.pass(30);
  expect(around.forwarded.map(({ hops }) => hops)).toEqual(taken ? [3] : []);
  return around.forwarded[0]?.to;
}

describe("reports do not circle, because a node", () => {
  it("ranks itself behind its parent, and says so in each receipt", () => {
    const around = belowParent();
    expect(nextHop(around)).toBe(LEFT);
    expect(around.receipts).toMatchObject([{ to: CHILD, epoch: EPOCH, rank: OWN_COST, cost: OWN_COST }]);
  });

  it.each([
    ["takes", "a lower rank", { rank: OWN_COST - 1 }, RIGHT],
    ["takes", "a later epoch", { rank: 300, epoch: EPOCH + 1 }, RIGHT],
    ["refuses", "its own rank", { rank: OWN_COST }, undefined],
    ["refuses", "a higher rank, as a descendant has", { rank: OWN_COST + HOP }, undefined],
    ["refuses", "an earlier epoch", { rank: 0, epoch: EPOCH - 1 }, undefined],
  ])("that has lost its route %s a parent with %s", (_verb, _name, advert, parent) => {
    const around = belowParent();
    around.beacon(LEFT, NO_ROUTE, { rank: PARENT_COST });
    around.beacon(RIGHT, OWN_COST + HOP, advert);
    expect(nextHop(around)).toBe(parent);
  });

  it.each([
    ["its parent's cost rises", 10 * HOP, STRONG_DBM],
    ["its link weakens", PARENT_COST, -120],
  ])("keeps its rank when %s", (_name, cost, dbm) => {
    const around = belowParent();
    around.beacon(LEFT, cost, { rank: PARENT_COST, dbm });
    expect(nextHop(around)).toBe(LEFT);
    expect(around.advert().cost).toBeGreaterThan(OWN_COST);
    expect(around.advert().rank).toBe(OWN_COST);
  });

  it("leaves, at the first receipt, a parent that has rebooted and now ranks behind it", () => {
    const around = belowParent();
    around.answer = () => ({ rank: OWN_COST + HOP, cost: OWN_COST + HOP });
    expect(nextHop(around)).toBe(LEFT);
    expect(around.advert().cost).toBe(NO_ROUTE);
  });

  it("says at once that it has no route when its parent has none, and then neither takes nor sends any", () => {
    const around = new Neighbourhood();
    around.beacon(LEFT, PARENT_COST);
    around.pass(300);
    around.beacon(LEFT, NO_ROUTE, { rank: PARENT_COST });
    const sent = around.batches.length;
    expect(sent).toBeGreaterThan(0);
    around.pass(2);
    expect(around.beacons.at(-1)!.cost).toBe(NO_ROUTE);
    expect(around.offer(CHILD, [{ sequence: 1 }])).toBe(0);
    around.pass(120);
    expect(around.batches).toHaveLength(sent);
  });
});

describe("a node asks its parent for a later epoch", () => {
  const asks = ({ batches }: Neighbourhood) => batches.filter(({ flags }) => flags & BatchFlag.wantsEpoch).length;

  it("for a neighbour with no route that may not follow it, until the epoch comes", () => {
    const around = belowParent();
    around.beacon(RIGHT, NO_ROUTE, { rank: OWN_COST + HOP });
    around.pass(20);
    expect(asks(around)).toBe(0);
    around.beacon(RIGHT, NO_ROUTE, { rank: OWN_COST });
    around.pass(20);
    const asked = asks(around);
    expect(asked).toBeGreaterThan(1);
    expect(asked).toBeLessThan(6);
    around.beacon(LEFT, PARENT_COST, { epoch: EPOCH + 1 });
    around.pass(2);
    expect(around.beacons.at(-1)!.epoch).toBe(EPOCH + 1);
    around.pass(60);
    expect(asks(around)).toBe(asked);
  });

  it("for a child that asks, unless it has a later one than the child", () => {
    const asksFor = (epoch: number) => {
      const around = belowParent();
      around.offer(CHILD, [], BatchFlag.wantsEpoch | (epoch << EPOCH_BITS_SHIFT));
      around.pass(1);
      return asks(around);
    };
    expect([asksFor(EPOCH), asksFor(EPOCH - 1)]).toEqual([1, 0]);
  });
});

/** Runs the probe, keeps the graph of parents by address, and looks for a loop after each change to it. */
async function watchParents(document: ScenarioDocument) {
  const simulation = new Simulation(makeScenario({ seed: 1, ...document }), await openProbe());
  const { world } = simulation;
  const parents = new Map<number, number>();
  /** Which life of a neighbour each node last heard. */
  const livesHeard = new Map<string, number>();
  const livesOf = (address: number) => world.nodes[address - 1].lives.length;
  const seen = { changes: 0, loops: [] as string[] };
  /** A node that reboots forgets its rank, and its children do not know until they hear it again. */
  const isOutdated = (child: number) =>
    livesHeard.get(`${child} ${parents.get(child)}`) !== livesOf(parents.get(child)!);
  world.watch({
    changed: ({ alive, address }) => alive || parents.delete(address),
    report({ address }, tag, data) {
      if (tag !== PROBE.route.tag) return;
      const { parent, heardFrom } = decodeRecord(PROBE.route, data);
      if (heardFrom) livesHeard.set(`${address} ${heardFrom}`, livesOf(heardFrom));
      if (parent !== (parents.get(address) ?? 0)) seen.changes++;
      if (parent) parents.set(address, parent);
      else parents.delete(address);
      const path = [address];
      for (let at = parent; at && !path.includes(at); at = parents.get(at) ?? 0) path.push(at);
      const closed = parents.get(path.at(-1)!) === address;
      if (closed && !path.some(isOutdated)) seen.loops.push(`${path.join(" > ")} at ${world.queue.seconds} s`);
    },
  });
  return { simulation, world, parents, seen };
}

describe("in a network", () => {
  const [COUNT, CALM_FROM, END] = [16, 400, 700];
  const grid = { ...gridToCorner(COUNT, 10), radio: { model: "disk", range: 15 } } as const;

  /** Every fault is over by CALM_FROM. */
  function drawFaults(seed: number): NonNullable<ScenarioDocument["faults"]> {
    const random = new Random(seed, "faults");
    const anyone = () => 1 + random.below(COUNT);
    return overSeeds(24, (i) => {
      const at = 30 + random.below(CALM_FROM - 130);
      const until = at + 5 + random.below(95);
      const id = String(anyone());
      if (i % 4 === 0)
        return [
          { at, kill: id },
          { at: until, reboot: id },
        ];
      if (i % 4 === 1) return [{ at, reboot: id }];
      if (i % 4 === 2) return [{ at, until, partition: [...new Set(overSeeds(8, anyone))].map(String) }];
      const deaf = 1 + random.below(COUNT - 4);
      return [{ at, until, cut: [String(deaf + [1, 4][random.below(2)]), String(deaf)] as [string, string] }];
    }).flat();
  }

  it.each(overSeeds(10, (seed) => seed))(
    "parents never form a loop under deaths, reboots, partitions and one-way links, and form a tree after: seed %i",
    async (seed) => {
      const network = { heartbeat: 10, lowPower: seed % 2 === 0 };
      const { simulation, parents, seen } = await watchParents({
        ...grid,
        seed,
        network,
        duration: END,
        faults: drawFaults(seed),
      });
      simulation.advance();
      expect(seen.loops).toEqual([]);
      expect(seen.changes).toBeGreaterThan(3 * COUNT);
      const rootOf = (address: number, hops = 0): number =>
        parents.has(address) && hops < COUNT ? rootOf(parents.get(address)!, hops + 1) : address;
      expect(overSeeds(COUNT, (address) => rootOf(address))).toEqual(Array(COUNT).fill(1));
    },
  );

  it.each([1, 2, 3])(
    "a group that is cut off has no route within two minutes, and goes quiet: seed %i",
    async (seed) => {
      const [CUT, QUIET, MENDED] = [200, 800, 1400];
      const group = overSeeds(8, (i) => 8 + i);
      const faults = [{ at: CUT, until: MENDED, partition: group.map(String) }];
      const { simulation, world, parents } = await watchParents({ ...grid, seed, duration: MENDED + 120, faults });
      const routed: number[] = [];
      for (const at of [CUT, CUT + 120, QUIET, MENDED, MENDED + 119]) {
        world.queue.once(at * 1e6, () => routed.push(group.filter((address) => parents.has(address)).length));
      }
      const late: Uint8Array[] = [];
      world.watch({
        action({ address }, kind, _a, _b, data) {
          const { seconds } = world.queue;
          if (kind === ActionKind.send && group.includes(address) && seconds > QUIET && seconds < MENDED)
            late.push(data.slice());
        },
      });
      simulation.advance();
      expect(routed).toEqual([8, 0, 0, 0, 8]);
      expect(new Set(late.map(([port]) => port))).toEqual(new Set([Port.neighbours, Port.discovery]));
      const calls = late.filter((payload) => decodeRecord(BEACON, bodyOf(payload)).flags & AdvertFlag.call);
      const perNodeAndMinute = 60 / (group.length * (MENDED - QUIET));
      expect(late.length * perNodeAndMinute).toBeLessThan(7);
      expect(calls.length * perNodeAndMinute).toBeLessThan(0.3);
    },
  );

  it.each([1, 2, 3])("a link that turns one-way is given up, and hardly tried again: seed %i", async (seed) => {
    const CUT = 100;
    const site = { ...chain(3), radio: { model: "disk", range: 25 }, network: { heartbeat: 10 } } as const;
    const faults = [{ at: CUT, cut: ["3", "1"] as [string, string] }];
    const { simulation, world, parents } = await watchParents({ ...site, seed, duration: 1000, faults });
    const chosen: number[] = [];
    world.every(1, () => chosen.push(parents.get(3) ?? 0));
    simulation.advance();
    expect(chosen[CUT - 2]).toBe(1);
    const later = chosen.slice(CUT + 30);
    expect(later[0]).toBe(2);
    expect(later.filter((parent) => parent === 2).length / later.length).toBeGreaterThan(0.95);
    expect(simulation.result().gateway!.deliveredFraction).toBe(1);
  });
});
