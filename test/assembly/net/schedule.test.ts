import { describe, expect, it } from "vitest";
import { Random } from "../../../base/random.js";
import { ABI, EventKind, SendStatus } from "../../../host/abi/abi.js";
import { decodeRecord, encodeRecord } from "../../../host/records/layout.js";
import { makeScenario, type ScenarioDocument } from "../../../io/scenario/index.js";
import { Simulation } from "../../../sim/simulation.js";
import { prepare } from "../../support/sim.js";
import { chain, gridToCorner } from "./cases.js";
import { HOP, Port, stampOf, Urgency } from "./frames.js";
import { LEFT, Neighbourhood, NODE } from "./neighbours.js";
import { openProbe, PROBE } from "./probe.js";
import { Series, watchWindows } from "./windows.js";

const SETTLED = 200;

describe("at rest", () => {
  it("a beacon is one frame, and reaches neighbours whose radios sleep", () => {
    const simulation = prepare({ ...chain(4), duration: 2000, battery: { sensorMa: 0 } });
    const { world } = simulation;
    const copies = new Map<string, number>();
    let [audience, heard] = [0, 0];
    world.watch({
      frame({ source, payload }) {
        if (payload[0] !== Port.neighbours || world.queue.seconds < SETTLED) return;
        const name = `${source} ${stampOf(payload)}`;
        copies.set(name, (copies.get(name) ?? 0) + 1);
        audience += source === 1 || source === 4 ? 1 : 2;
      },
      event: (_node, { kind, data }) =>
        kind === EventKind.frame && data[0] === Port.neighbours && world.queue.seconds >= SETTLED && heard++,
    });
    simulation.advance();
    expect(copies.size).toBeGreaterThan(40);
    expect(new Set(copies.values())).toEqual(new Set([1]));
    expect(heard / audience).toBeGreaterThan(0.95);
    const [gateway, ...others] = simulation.result().nodes;
    for (const { joules } of others) expect(joules).toBeLessThan(0.02 * gateway.joules);
  });

  it("an empty window costs no event: ten times as many cost no more", () => {
    const [few, many] = [1, 0.1].map((listenInterval) => {
      const simulation = prepare({ ...chain(2), duration: 1200, network: { listenInterval, heartbeat: 1800 } });
      const { world } = simulation;
      let events = 0;
      world.watch({ event: ({ address }) => address === 2 && world.queue.seconds > SETTLED && events++ });
      simulation.advance();
      return events;
    });
    const ownWindowsOfFew = 1000;
    expect(few).toBeLessThan(ownWindowsOfFew / 2);
    expect(many).toBeLessThan(ownWindowsOfFew / 2);
  });
});

async function probed(document: ScenarioDocument) {
  const simulation = new Simulation(makeScenario(document), await openProbe());
  return { simulation, world: simulation.world, windowsOf: watchWindows(simulation.world) };
}

describe("under load", () => {
  it.each([1, 2, 3])("a relay's windows multiply, and thin out again afterwards: seed %i", async (seed) => {
    const [UNTIL, RELAY, LEAF] = [SETTLED + 30, 2, 3];
    const { simulation, world, windowsOf } = await probed({ ...chain(3), seed, duration: UNTIL + 60 });
    const sample = encodeRecord(PROBE.originate, { urgency: Urgency.sample, tag: 200 });
    world.every(0.05, () => {
      const { seconds } = world.queue;
      if (seconds > SETTLED && seconds < UNTIL) world.nodes[LEAF - 1].command(sample.tag, sample.data);
    });
    const rates = new Map([RELAY, LEAF].map((address) => [address, [] as number[]]));
    for (const at of [SETTLED, UNTIL, UNTIL + 59]) {
      world.queue.once(at * 1e6, () =>
        rates.forEach((list, node) => list.push(1 / windowsOf(node, Series.own).periodUs)),
      );
    }
    simulation.advance();
    const multiples = (address: number) => rates.get(address)!.map((rate, _, [first]) => Math.round(rate / first));
    expect(multiples(RELAY)[1]).toBeGreaterThanOrEqual(4);
    expect(multiples(RELAY)[2]).toBe(1);
    expect(multiples(LEAF)).toEqual([1, 1, 1]);
    expect(simulation.result().gateway!.deliveredFraction).toBe(1);
  });

  it("the shared window lengthens with the broadcasts that it carries, and shortens again", () => {
    const around = new Neighbourhood({ network: {} });
    const windowsOf = watchWindows(around.simulation.world);
    around.beacon(LEFT, HOP);
    around.pass(SETTLED);
    const resting = windowsOf(NODE, Series.shared).lengthUs;
    for (let i = 0; i < 50; i++) {
      around.beacon(LEFT, HOP);
      around.pass(0.2);
    }
    expect(windowsOf(NODE, Series.shared).lengthUs).toBeGreaterThan(3 * resting);
    around.pass(60);
    expect(windowsOf(NODE, Series.shared).lengthUs).toBeLessThan(1.3 * resting);
  });
});

describe("users' frames", () => {
  const [COUNT, ROUNDS, ROUND_SECONDS] = [6, 20, 40];

  /** In each round every node of one cell asks to send, within `spread` seconds. Gives the mean count of hearers. */
  async function contend(seed: number, spread: number, destinationOf: (address: number) => number) {
    const duration = SETTLED + ROUNDS * ROUND_SECONDS;
    const { simulation, world } = await probed({ ...gridToCorner(COUNT, 2), seed, duration });
    const random = new Random(seed, "asks");
    let number = 0;
    for (let round = 0; round < ROUNDS; round++) {
      for (const node of world.nodes) {
        const { tag, data } = encodeRecord(PROBE.send, { destination: destinationOf(node.address), number: ++number });
        const at = SETTLED + round * ROUND_SECONDS + spread * random.next();
        world.queue.once(at * 1e6, () => node.command(tag, data));
      }
    }
    const heard = new Set<string>();
    const statuses: number[] = [];
    world.watch({
      report({ address }, tag, data) {
        if (tag === PROBE.heard.tag) heard.add(`${address} ${decodeRecord(PROBE.heard, data).number}`);
        if (tag === PROBE.sent.tag) statuses.push(data[0]);
      },
    });
    simulation.advance();
    // However many turns it takes, the user learns of each frame's end once.
    expect(statuses).toHaveLength(number);
    return { heard: heard.size / number, ok: statuses.filter((status) => status === SendStatus.ok).length / number };
  }

  it.each([1, 2, 3])("reach a neighbour that sleeps, though all send at once: seed %i", async (seed) => {
    const { heard, ok } = await contend(seed, 0, (address) => (address % COUNT) + 1);
    expect(heard).toBeGreaterThan(0.98);
    expect(ok).toBeLessThanOrEqual(heard);
  });

  // Equal turns collide, and the senders cannot tell.
  it.each([
    ["four neighbours in five, if all send within 10 s", 10, 4 / 5],
    ["two in three, if all send at once", 0, 2 / 3],
  ])("that are broadcast reach %s", async (_name, spread, share) => {
    for (const seed of [1, 2, 3]) {
      const { heard } = await contend(seed, spread, () => ABI.broadcast);
      expect(heard / (COUNT - 1)).toBeGreaterThan(share);
    }
  });
});
