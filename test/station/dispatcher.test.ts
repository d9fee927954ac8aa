// A barrier of more than 24 nodes, which the station plans. Most tests play the nodes' part by hand.
import { expect, test } from "vitest";
import { encodeRecord } from "../../host/records/layout.js";
import { movementRecords } from "../../host/records/movement.js";
import { Station } from "../../station/station.js";
import { run } from "../support/sim.js";
import { collected, deploy, ordersOf } from "./support.js";

const COUNT = 26;
const RADIUS_MM = 50_000;
/** Of weight 1. */
const RANK = 0xfc00;

/** Nodes that stand evenly spaced, 2 m outside the circle, and report and obey as the firmware does. */
function ring(radioRange: number) {
  const nodes = Array.from({ length: COUNT }, (_, i) => {
    const [cos, sin] = [Math.cos, Math.sin].map((part) => part((2 * Math.PI * i) / COUNT));
    const at = { xMm: Math.round(52_000 * cos), yMm: Math.round(52_000 * sin) };
    return { address: i + 1, at, held: at, digest: 0, silent: false };
  });
  const station = new Station(
    deploy({
      nodes: nodes.map(({ address, at }) => ({ id: String(address), x: at.xMm / 1000, y: at.yMm / 1000 })),
      barrier: { circle: [0, 0, RADIUS_MM / 1000], radioRange },
      gateway: "1",
    }),
  );
  let ticks = 0;
  const now = () => ticks * station.tickSeconds!;
  const tell = ({ address, at, digest }: (typeof nodes)[0], age = 0) => {
    const report = encodeRecord(movementRecords.reports.mover, { ...at, address, rank: RANK, digest });
    station.receive(collected(address, report, { age }), now());
  };
  /** `afterReports` runs between the nodes' reports and the station's turn. */
  const pass = (seconds: number, afterReports = () => {}) => {
    for (const end = now() + seconds; now() < end; ticks++) {
      const heard = nodes.filter(({ silent }) => !silent);
      for (const node of heard) tell(node);
      afterReports();
      if (!station.tick(now())) continue;
      const { digest, go, places } = ordersOf(station)!;
      for (const node of heard) {
        const order = places.find(({ address }) => address === node.address);
        if (order) Object.assign(node, { held: { xMm: order.xMm, yMm: order.yMm }, digest });
        if (go && node.digest === digest) node.at = node.held;
      }
    }
  };
  return { station, nodes, tell, pass };
}

const metresBetween = (a: { xMm: number; yMm: number }, b = { xMm: 0, yMm: 0 }) =>
  Math.hypot(a.xMm - b.xMm, a.yMm - b.yMm) / 1000;

test("nodes are let go only once all hold their orders, and each goes the shortest way", () => {
  const { station, nodes, pass } = ring(30);
  const starts = nodes.map(({ at }) => at);
  pass(200, () => {
    const orders = ordersOf(station);
    if (orders?.go) expect(nodes.map(({ digest }) => digest)).toEqual(Array(COUNT).fill(orders.digest));
  });
  expect(ordersOf(station)).toMatchObject({ go: 1, members: COUNT });
  nodes.forEach(({ at }, i) => {
    expect(metresBetween(at)).toBeCloseTo(50, 2);
    expect(metresBetween(at, starts[i])).toBeCloseTo(2, 1);
  });
});

test("an old report that arrives behind a newer one changes nothing", () => {
  const [calm, muddled] = [ring(30), ring(30)];
  const earlier = { ...muddled.nodes[4], at: { xMm: -90_000, yMm: 0 } };
  calm.pass(200);
  muddled.pass(200, () => muddled.tell(earlier, 20));
  expect(ordersOf(muddled.station)).toEqual(ordersOf(calm.station));
  expect(muddled.nodes).toEqual(calm.nodes);
});

// Neighbours stand 12 m apart.
test.each([
  [30, COUNT - 1],
  [10, COUNT],
])("with radios that reach %i m, a barrier with a silent node is planned for %i", (radioRange, members) => {
  const { station, nodes, pass } = ring(radioRange);
  pass(200);
  nodes[4].silent = true;
  pass(60);
  expect(ordersOf(station)!.members, "a short silence").toBe(COUNT);
  pass(300);
  expect(ordersOf(station)).toMatchObject({ go: 1, members });
});

test("after an outage, the first node to be heard does not condemn its neighbours", () => {
  const { station, nodes, pass } = ring(30);
  pass(200);
  const before = ordersOf(station);
  for (const node of nodes) node.silent = true;
  pass(300);
  nodes[0].silent = false;
  pass(60);
  expect(ordersOf(station)).toEqual(before);
});

test("over the real network, the barrier closes, and closes again after a death", () => {
  const { barrier } = run({
    duration: 700,
    nodes: { random: { count: 30, width: 60, height: 60 } },
    barrier: { circle: [30, 30, 35] },
    sensing: { range: 4, period: 0.5 },
    gateway: "1",
    faults: [{ at: 350, kill: "7" }],
  });
  expect(barrier).toMatchObject({ closed: true, agreed: true, plans: 2 });
  expect(barrier!.closedAt).toBeLessThan(350);
});

test("with a second gateway, the barrier closes again after the first dies", () => {
  const { barrier } = run({
    duration: 750,
    nodes: { random: { count: 30, width: 60, height: 60 } },
    barrier: { circle: [30, 30, 35] },
    sensing: { range: 4, period: 0.5 },
    gateway: ["1", "2"],
    faults: [{ at: 350, kill: "1" }],
  });
  expect(barrier).toMatchObject({ closed: true, agreed: true, plans: 2 });
});
