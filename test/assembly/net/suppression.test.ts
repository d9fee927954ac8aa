import { describe, expect, it } from "vitest";
import { ABI } from "../../../host/abi/abi.js";
import { prepare } from "../../support/sim.js";
import { gridToCorner, square } from "./cases.js";
import { HOP, NO_ROUTE, Port } from "./frames.js";
import { CHILD, LEFT, Neighbourhood, RIGHT } from "./neighbours.js";

const BEACON_PERIOD = 16;
/** The longest Trickle interval of a node that is off duty and has a route. */
const INTERVAL = 4 * BEACON_PERIOD;
const network = { beaconPeriod: BEACON_PERIOD, lowPower: false };

/** A node with a cost of two hops. Its intervals have doubled from 1 s, so it is 1 s into one of the longest. */
function routed(document = {}): Neighbourhood {
  const around = new Neighbourhood({ network, ...document });
  around.beacon(LEFT, HOP);
  around.pass(2 * INTERVAL);
  return around;
}

/** The node's broadcasts in 20 intervals, while its neighbours speak evenly, so many times in each. */
function broadcasts(around: Neighbourhood, timesPerInterval: number, speak: () => void): number {
  // The first interval is left out, since it began before they did.
  const from = around.seconds + INTERVAL;
  for (let i = 0; i < 21 * timesPerInterval; i++) {
    speak();
    around.pass(INTERVAL / timesPerInterval);
  }
  return around.beacons.filter(({ at, to }) => at > from && to === ABI.broadcast).length;
}

/** An interval at either end may be cut short. */
const expectOneInEach = (count: number, intervals = 20) => expect(Math.abs(count - intervals)).toBeLessThanOrEqual(1);

describe("Trickle", () => {
  it.each([HOP, 2 * HOP])("is silent after two beacons of cost %i in an interval, until they stop", (cost) => {
    const around = routed();
    expect(broadcasts(around, 1, () => [RIGHT, CHILD].forEach((from) => around.beacon(from, cost)))).toBe(0);
    expectOneInEach(broadcasts(around, 1, () => {}));
  });

  it("is not silenced by one", () => {
    const around = routed();
    expectOneInEach(broadcasts(around, 1, () => around.beacon(RIGHT, HOP)));
  });

  it("is not silenced by neighbours with a worse route", () => {
    const around = routed();
    expectOneInEach(broadcasts(around, 8, () => around.beacon(CHILD, 2 * HOP + 1)));
  });

  it("is not silenced by neighbours with an older bulletin", () => {
    const around = routed();
    around.bulletin(LEFT, 2);
    around.pass(2 * INTERVAL);
    expectOneInEach(broadcasts(around, 8, () => around.beacon(RIGHT, HOP, { version: 1 })));
  });

  it("is not silenced by receipts, which others do not hear", () => {
    const around = routed();
    expectOneInEach(broadcasts(around, 8, () => around.receipt(LEFT, HOP)));
  });

  it("does not silence a node on duty, whose neighbours count on it", () => {
    const around = routed({ coverage: { field: square(10) } });
    expectOneInEach(
      broadcasts(around, 32, () => around.beacon(RIGHT, HOP)),
      20 * (INTERVAL / BEACON_PERIOD),
    );
  });

  it("has a node ask at once for a newer bulletin", () => {
    const around = routed();
    const before = around.beacons.length;
    around.beacon(RIGHT, HOP, { version: 1 });
    around.pass(BEACON_PERIOD / 16);
    expect(around.beacons.slice(before)).toMatchObject([{ to: ABI.broadcast, version: 0 }]);
  });

  it("leaves the asking to two neighbours that lack it too, for one interval, and asks if they were not heard", () => {
    const around = routed();
    const before = around.beacons.length;
    around.beacon(RIGHT, HOP, { version: 1 });
    for (const from of [LEFT, CHILD]) around.beacon(from, HOP);
    around.pass(BEACON_PERIOD / 16);
    expect(around.beacons.slice(before)).toEqual([]);
    around.pass(BEACON_PERIOD / 8);
    expect(around.beacons.slice(before)).toMatchObject([{ to: ABI.broadcast, version: 0 }]);
  });

  it("does not silence a node that must tell its children of a lost route", () => {
    const around = routed();
    around.offer(CHILD, []);
    const before = around.beacons.length;
    for (const from of [LEFT, RIGHT, RIGHT]) around.beacon(from, NO_ROUTE);
    around.pass(BEACON_PERIOD / 16);
    expect(around.beacons.slice(before)).toMatchObject([{ to: ABI.broadcast, cost: NO_ROUTE }]);
  });

  it("keeps 25 nodes that all hear each other to a few beacons in an interval", () => {
    const simulation = prepare({ ...gridToCorner(25, 2), network, duration: 15 * INTERVAL });
    const { world } = simulation;
    let count = 0;
    world.watch({
      frame({ payload, destination }) {
        if (payload[0] === Port.neighbours && destination === ABI.broadcast && world.queue.seconds > 5 * INTERVAL)
          count++;
      },
    });
    simulation.advance();
    // With no common start, an interval holds at most twice the two that suffice, and the gateway's own.
    expect(count / 10).toBeLessThanOrEqual(5);
    expect(count / 10).toBeGreaterThanOrEqual(1);
  });
});
