import { describe, expect, it } from "vitest";
import { run } from "../../support/sim.js";
import { STRONG_DBM } from "../stand-in.js";
import { HOP, NO_ROUTE } from "./frames.js";
import { CHILD, EPOCH, GATEWAY, LEFT, Neighbourhood, RIGHT } from "./neighbours.js";

/** The default radio's noise floor. A link is weak from 3 dB above it. */
const NOISE_DBM = -107;

type Offer = [from: number, cost: number, dbm: number];

/** Where a node that has heard these beacons sends its heartbeats for five minutes, and the cost that it then gives. */
function choice(...offers: Offer[]): { parents: number[]; cost: number } {
  const around = new Neighbourhood();
  for (const [from, cost, dbm] of offers) around.beacon(from, cost, { dbm });
  around.pass(1);
  const settled = around.reports.length;
  around.pass(300);
  const parents = [...new Set(around.reports.slice(settled).map(({ to }) => to))];
  return { parents, cost: around.beacons.at(-1)!.cost };
}

const costAt = (dbm: number): number => choice([GATEWAY, 0, dbm]).cost;

describe("a link", () => {
  it.each([-20, STRONG_DBM, -100, NOISE_DBM + 3])("that is heard at %i dBm costs one transmission", (dbm) => {
    expect(costAt(dbm)).toBe(HOP);
  });

  it("that is weak costs more for each decibel that it loses", () => {
    const costs = [3, 2, 1, 0, -1, -2, -3].map((db) => costAt(NOISE_DBM + db));
    for (const [i, cost] of costs.slice(1).entries()) expect(cost).toBeGreaterThan(costs[i]);
  });

  it("that is very weak is still used if there is no other", () => {
    const { parents, cost } = choice([GATEWAY, 0, NOISE_DBM - 20]);
    expect(parents).toEqual([GATEWAY]);
    expect(cost).toBeLessThan(NO_ROUTE);
  });
});

describe("a node's parent", () => {
  /** Whom a node takes when it loses its parent, and so has none to favour. */
  function successor(...offers: Offer[]): number {
    const around = new Neighbourhood({}, { heartbeats: false });
    around.beacon(CHILD, 0);
    for (const [from, cost, dbm] of offers) around.beacon(from, cost, { dbm, epoch: EPOCH + 1 });
    around.beacon(CHILD, NO_ROUTE);
    around.offer(CHILD, [{ sequence: 1 }]);
    return around.forwarded[0].to;
  }

  it.each<[string, Offer, Offer]>([
    ["the stronger of two that cost the same", [LEFT, HOP, STRONG_DBM], [RIGHT, HOP, NOISE_DBM]],
    ["the cheaper of two that are strong enough", [LEFT, HOP, -100], [RIGHT, 2 * HOP, -40]],
    ["a strong relay, not a gateway under the noise", [LEFT, HOP, STRONG_DBM], [GATEWAY, 0, NOISE_DBM - 2]],
    ["a gateway that is a little weak, not a strong relay", [GATEWAY, 0, NOISE_DBM + 2], [LEFT, HOP, STRONG_DBM]],
  ])("is %s, whichever it hears first", (_name, better, worse) => {
    expect([successor(better, worse), successor(worse, better)]).toEqual([better[0], better[0]]);
  });

  it.each<[string, Offer, Offer]>([
    ["stronger", [LEFT, HOP, STRONG_DBM], [RIGHT, HOP, NOISE_DBM]],
    ["cheaper", [LEFT, HOP, -100], [RIGHT, 2 * HOP + 1, -40]],
  ])("gives way to a rival that is %s by more than a transmission, and never the other way", (_name, better, worse) => {
    expect(choice(better, worse).parents).toEqual([better[0]]);
    expect(choice(worse, better).parents).toEqual([better[0]]);
  });

  it.each([1, HOP])("is kept against a rival that is better by %i, which is within hysteresis", (saving) => {
    expect(choice([LEFT, 2 * HOP, STRONG_DBM], [RIGHT, 2 * HOP - saving, STRONG_DBM]).parents).toEqual([LEFT]);
  });

  it("is given up after six frames with no receipt, though it is the only one, and offered again only once it answers", () => {
    const around = new Neighbourhood({}, { heartbeats: false });
    around.beacon(LEFT, HOP);
    around.answer = () => undefined;
    around.offer(CHILD, [{ sequence: 1 }]);
    around.pass(60);
    expect([around.batches.length, around.advert().cost]).toEqual([6, NO_ROUTE]);
    around.beacon(LEFT, HOP);
    expect(around.advert().cost).toBe(NO_ROUTE);
    around.pass(60);
    expect([around.batches.length, around.advert().cost]).toEqual([8, NO_ROUTE]);
    around.answer = () => ({});
    around.beacon(LEFT, HOP);
    around.pass(1);
    expect(around.advert().cost).toBeLessThan(NO_ROUTE);
  });

  it("can be a dearer neighbour, when a cheap one that it has only heard proves deaf", () => {
    const around = new Neighbourhood({}, { heartbeats: false });
    around.beacon(LEFT, 3 * HOP);
    around.beacon(GATEWAY, 0);
    around.answer = ({ to }) => (to === LEFT ? {} : undefined);
    around.offer(CHILD, [{ sequence: 1 }]);
    around.pass(60);
    expect([...new Set(around.forwarded.map(({ to }) => to))]).toEqual([GATEWAY, LEFT]);
  });

  it("may be a broken link on trial, but the node does not tell its children that it has no route meanwhile", () => {
    const around = new Neighbourhood({}, { heartbeats: false });
    around.beacon(LEFT, 3 * HOP);
    around.answer = ({ to }) => (to === LEFT ? {} : undefined);
    const BEACONS = 100;
    for (let sequence = 0; sequence < BEACONS; sequence++) {
      around.beacon(GATEWAY, 0);
      expect(around.offer(CHILD, [{ sequence }])).toBe(1);
      around.pass(20);
    }
    expect(around.forwarded.filter(({ to }) => to === LEFT)).toHaveLength(BEACONS);
    expect(around.batches.findLast(({ to }) => to === GATEWAY)!.at).toBeGreaterThan(around.seconds / 2);
    expect(around.beacons.filter(({ at, cost }) => at > 5 && cost === NO_ROUTE)).toEqual([]);
  });

  it("is a relay halfway, when the gateway is at the edge of the radio's range", () => {
    const nodes = [0, 58, 116].map((x, i) => ({ id: String(i + 1), x, y: 0 }));
    for (const seed of [1, 2, 3]) {
      const { gateway } = run({ seed, nodes, gateway: "1", duration: 300 });
      expect(gateway).toMatchObject({ parents: { 2: "1", 3: "2" }, deliveredFraction: 1 });
    }
  });
});
