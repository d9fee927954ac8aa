// The firmware's barrier protocol, judged from outside by where the nodes end.
import { describe, expect, test } from "vitest";
import type { Point } from "../../../base/model.js";
import { ActionKind } from "../../../host/abi/abi.js";
import { makeScenario } from "../../../io/scenario/index.js";
import { type Barrier, planBarrier } from "../../../plan/barrier/index.js";
import { deploymentOf } from "../../../sim/deployment.js";
import { keyFromSeed } from "../../../sim/simulation.js";
import { commission } from "../../../station/commission.js";
import { expectSpaced } from "../../plan/barrier/spaced.js";
import { overSeeds, prepare, run } from "../../support/sim.js";
import { awaitsSlice } from "../slices.js";
import { chain, CIRCLE, overOptimum, ring, scatter, storm, STORM_ENDS, survivors, unevenness } from "./trials.js";

const EVEN = 0.01;
const SQUARE: Point[] = [
  [-40, -40],
  [40, -40],
  [40, 40],
  [-40, 40],
];

describe.each([
  ["one hop", 150],
  ["several hops", 35],
])("12 nodes that lose a fifth of their frames, over %s", (_, range) => {
  test("form the circle within 1.01 of the optimum, with one plan", () => {
    overSeeds(10, (seed) => {
      const nodes = scatter(seed, 12, range);
      const result = run(ring(seed, nodes, range));
      expect(unevenness(result)).toBeLessThan(EVEN);
      expect(overOptimum(nodes, result)).toBeLessThanOrEqual(1.01);
      expect(result.barrier).toMatchObject({ agreed: true, plans: 1 });
    });
  });

  test("close the gap that a death leaves, with the least movement", () => {
    overSeeds(3, (seed) => {
      const nodes = scatter(seed, 12, range);
      const formed = run(ring(seed, nodes, range));
      const mended = run(ring(seed, nodes, range, { duration: 220, faults: [{ at: 150, kill: "4" }] }));
      const least = planBarrier(formed.nodes.toSpliced(3, 1), CIRCLE).cost;
      expect(survivors(mended)).toHaveLength(11);
      expect(unevenness(mended)).toBeLessThan(EVEN);
      mended.nodes.forEach(({ moved }, i) => expect(moved - formed.nodes[i].moved).toBeLessThan(1.01 * least));
    });
  });
});

test("a node is told neither where the others are nor how many", () => {
  const nodes = scatter(1, 12, 150);
  const toldFirst = (count: number) =>
    commission(deploymentOf(makeScenario(ring(1, nodes.slice(0, count), 150))), keyFromSeed(1))[0].settings.filter(
      ({ tag }) => tag >= 64 && tag < 80,
    );
  expect(toldFirst(12)).toHaveLength(3);
  expect(toldFirst(3)).toEqual(toldFirst(12));
});

test.each<[string, Barrier]>([
  ["circle", CIRCLE],
  ["polygon", { polygon: SQUARE }],
  ["segment", { segment: [-60, -10, 60, 30] }],
])("weighted nodes reach the planner's cost on a %s", (_, barrier) => {
  const nodes = scatter(5, 7, 200).map((node, i) => ({ ...node, weight: 0.3 + i }));
  for (const minimize of ["max", "sum"] as const) {
    const result = run(ring(1, nodes, 200, { barrier: { ...barrier, minimize } }));
    const costs = result.nodes.map(({ moved }, i) => moved * nodes[i].weight);
    const cost = minimize === "max" ? Math.max(...costs) : costs.reduce((a, b) => a + b);
    const places = result.nodes.map(({ x, y }): Point => [x, y]);
    expectSpaced(places, barrier, 0.005);
    expect(cost / planBarrier(nodes, barrier, { minimize }).cost).toBeLessThan(1.003);
  }
});

describe("barrier points on a slanted line", () => {
  const points = [-30, -10, 12, 33].map((along): Point => [along + 1, along - 1]);
  const barrier: Barrier = { points, line: [0, 0, 1, 1] };
  const nodes = scatter(2, 5, 200);
  const scenario = ring(1, nodes, 200, { barrier, sensing: { range: 4 }, duration: 300 });

  test("are covered at the planner's cost", () => {
    const result = run(scenario).barrier!;
    expect(result.closed).toBe(true);
    expect(result.mostMoved).toBeCloseTo(planBarrier(nodes, barrier, { range: 4 }).cost, 2);
  });

  test("are covered again by the spare node, whichever dies", () => {
    for (const { id } of nodes)
      expect(run({ ...scenario, faults: [{ at: 120, kill: id }] }).barrier!.closed).toBe(true);
  });

  test("move nobody if the nodes are too few, and the run says so", () => {
    const warnings: string[] = [];
    const result = run({ ...scenario, nodes: nodes.slice(2) }, { warn: (message) => warnings.push(message) });
    expect(result.barrier).toMatchObject({ closed: false, agreed: true });
    expect(result.barrier!.mostMoved).toBeLessThan(0.001);
    expect(warnings.join()).toContain("1 more is needed");
  });
});

test.each([1, 2, 24])("%i nodes that all start at the centre spread out", (count) => {
  const result = run(ring(1, [], 150, { nodes: { grid: { count, spacing: 0 } }, duration: 90 }));
  expect(unevenness(result)).toBeLessThan(EVEN);
  expect(result.barrier!.agreed).toBe(true);
});

test("map coordinates lose no precision", () => {
  const [east, north] = [412_345, 6_178_901];
  const nodes = scatter(1, 6, 150).map(({ id, x, y }) => ({ id, x: x + east, y: y + north }));
  const barrier: Barrier = { circle: [east, north, 50] };
  const places = run(ring(1, nodes, 150, { barrier })).nodes.map(({ x, y }): Point => [x, y]);
  expectSpaced(places, barrier, 0.005);
});

test("a weight that follows the battery spares a weak node", () => {
  const nodes = [0, 1, 2, 3].map((i) => ({ id: String(i + 1), x: 45, y: 2 * i, joules: i === 0 ? 2000 : 18_000 }));
  const moved = (followBattery: boolean) =>
    run(ring(1, nodes, 150, { barrier: { ...CIRCLE, followBattery } })).nodes[0].moved;
  expect(moved(true)).toBeLessThan(12);
  expect(moved(false)).toBeGreaterThan(40);
});

describe("nodes that drive out of each other's range", () => {
  test("do not take that for death", () => {
    const nodes = chain(1, 12, 5);
    const result = run(ring(1, nodes, 5, { duration: 400 }));
    expect(result.barrier).toMatchObject({ agreed: true, plans: 1 });
    expect(overOptimum(nodes, result)).toBeLessThanOrEqual(1.01);
  });

  test("mend two deaths that cut the ring in two", () => {
    const nodes = scatter(3, 12, 35);
    const order = run(ring(3, nodes, 35)).nodes.sort((a, b) => Math.atan2(a.y, a.x) - Math.atan2(b.y, b.x));
    const faults = [0, 5].map((i) => ({ at: 150, kill: order[i].id }));
    const result = run(ring(3, nodes, 35, { duration: 300, faults }));
    expect(unevenness(result)).toBeLessThan(EVEN);
    expect(result.barrier!.agreed).toBe(true);
    const further = result.nodes.map(({ id, moved }) => moved - order.find((node) => node.id === id)!.moved);
    // The halves set off at different times, and plan again when they meet on the way.
    expect(Math.max(...further)).toBeLessThan(1.1 * planBarrier(order.toSpliced(5, 1).slice(1), CIRCLE).cost);
  });

  test("go on to their places after a reboot with nobody to ask", () => {
    const nodes = chain(1, 12, 5);
    const faults = nodes.flatMap(({ id }) => [{ at: 150, reboot: id }]);
    const result = run(ring(1, nodes, 5, { duration: 300, faults: [...faults, { at: 40, reboot: "7" }] }));
    expect(unevenness(result)).toBeLessThan(EVEN);
    expect(overOptimum(nodes, result)).toBeLessThanOrEqual(1.01);
  });
});

describe("faults", () => {
  const nodes = scatter(4, 12, 60);
  const calm = run(ring(4, nodes, 60));
  const extraMetres = (faults: object[]) => {
    const result = run(ring(4, nodes, 60, { duration: 400, faults: faults as never }));
    expect(result.barrier!.agreed).toBe(true);
    expect(unevenness(result)).toBeLessThan(EVEN);
    return result.barrier!.totalMoved - calm.barrier!.totalMoved;
  };

  test("a reboot in place moves nobody", () => expect(extraMetres([{ at: 150, reboot: "5" }])).toBeLessThan(0.05));

  test("a blackout moves nobody", () => expect(extraMetres([{ at: 150, until: 250, loss: 1 }])).toBeLessThan(0.05));

  test("links that stay one-way move nobody", () => {
    const cuts = nodes.slice(1, 7).map(({ id }) => ({ at: 0, cut: ["1", id] }));
    expect(extraMetres(cuts)).toBeCloseTo(0, 1);
  });

  test("a node that comes back takes a place again", () => {
    const faults = [
      { at: 100, kill: "5" },
      { at: 200, reboot: "5" },
    ];
    expect(extraMetres(faults)).toBeGreaterThan(10);
  });

  test("each side of a partition forms a barrier, and they merge when it heals", () => {
    const faults = [{ at: 100, until: 250, partition: ["1", "2", "3", "4", "5"] }];
    const result = run(ring(4, nodes, 150, { duration: 400, faults }));
    const { t, plans } = result.barrier!.series;
    expect(plans[t.indexOf(240)]).toBe(2);
    expect(result.barrier!.agreedAt).toBeLessThan(270);
    expect(unevenness(result)).toBeLessThan(EVEN);
  });

  test("a battery that runs out on the way is a death like any other", () => {
    const result = run(ring(4, [{ ...nodes[0], x: 0, y: 0, joules: 200 }, ...nodes.slice(1)] as never, 60));
    expect(result.nodes[0].moved).toBeLessThan(20);
    expect(survivors(result)).toHaveLength(11);
    expect(unevenness(result)).toBeLessThan(EVEN);
  });

  test("a storm of every kind ends in one even circle", () => {
    overSeeds(10, (seed) => {
      const result = run(storm(seed));
      expect(result.barrier!.agreedAt, `seed ${seed}`).toBeLessThan(STORM_ENDS + 200);
      expect(unevenness(result), `seed ${seed}`).toBeLessThan(EVEN);
    });
  });

  test("a clock that wraps changes nothing", () => {
    expect(run(ring(4, nodes, 60, { clock: { start: 4290 } })).nodes).toEqual(calm.nodes);
  });
});

test("nodes that are switched on one by one wait for each other", () => {
  const nodes = scatter(1, 6, 150).map((node, i) => ({ ...node, active: [10 * i, 1000] as [number, number] }));
  const result = run(ring(1, nodes, 150, { duration: 200, barrier: { ...CIRCLE, wait: 60 } }));
  expect(result.barrier).toMatchObject({ agreed: true, plans: 1 });
  expect(overOptimum(nodes, result)).toBeLessThanOrEqual(1.01);
});

test("a node sends while it solves, and writes its flash once for a plan", () => {
  const barrier = { ...CIRCLE, minimize: "sum" as const, epsilon: 1e-5, pace: 0.25 };
  const simulation = prepare(ring(1, scatter(1, 24, 150), 150, { duration: 15, barrier }));
  let actions = "";
  simulation.world.watch({
    action({ index }, kind, a) {
      if (index !== 0) return;
      if (awaitsSlice(kind, a)) actions += "_";
      actions += { [ActionKind.send]: "s", [ActionKind.store]: "w", [ActionKind.move]: "m" }[kind] ?? "";
    },
  });
  simulation.advance();
  // The first write is the link's.
  expect(actions).toMatch(/^ws+_+s[s_]+wms+$/);
});
