// Motors, and the checkers that judge a barrier.
import { describe, expect, test } from "vitest";
import type { Point } from "../../../base/model.js";
import { containsPoint } from "../../../base/polygon.js";
import { Random } from "../../../base/random.js";
import { ABI, EventKind } from "../../../host/abi/abi.js";
import { loadScenario } from "../../../io/scenario/index.js";
import { type Disk, fenceOf } from "../../../plan/barrier/fence.js";
import { CIRCLE, ring, scatter } from "../../assembly/movement/trials.js";
import { picket, picketJson, scratch } from "../../support/cli.js";
import { mean, overSeeds, run, scripted } from "../../support/sim.js";

describe("a motor", () => {
  const driveEast = scripted((_, { kind }, act) => void (kind === EventKind.boot && act.move(10_000, 0)));
  const alone = { duration: 30, nodes: [{ id: "1", x: 0, y: 0 }] };

  test("drives 10 m, and the node's links, sensing and battery follow", () => {
    const heard: Record<string, number[]> = { behind: [], ahead: [] };
    const sensed: number[] = [];
    const arrivals: number[][] = [];
    const script = scripted((id, { kind, nowUs, a, b, data }, act) => {
      if (kind === EventKind.boot) act.radio(1);
      if (id !== "robot") return void (kind === EventKind.frame && heard[id].push(nowUs / 1e6));
      if (kind === EventKind.boot) act.sensor(1);
      if (kind === EventKind.boot) act.move(10_000, 0);
      if (kind === EventKind.boot || kind === EventKind.timer) {
        act.send(ABI.broadcast, 0, new Uint8Array(1));
        act.timer(50_000);
      }
      if (kind === EventKind.scan && data.length > 0) sensed.push(nowUs / 1e6);
      if (kind === EventKind.arrival) arrivals.push([nowUs / 1e6, a, b]);
    });
    const { nodes, energy } = run(
      {
        duration: 8,
        nodes: [
          { id: "robot", x: 0, y: 0 },
          { id: "behind", x: -2, y: 0 },
          { id: "ahead", x: 13, y: 0 },
        ],
        targets: [{ id: "still", path: [0, 8].map((t) => [t, 12, 0]) }],
        sensing: { range: 3, period: 0.02 },
        radio: { model: "disk", range: 6 },
        motor: { speed: 2, joulesPerMetre: 15 },
      },
      script,
    );
    expect(heard.behind.at(-1)).toBeCloseTo(2, 0.9);
    expect(heard.ahead[0]).toBeCloseTo(3.5, 0.9);
    expect(sensed[0]).toBeCloseTo(4.5, 1);
    expect(arrivals).toEqual([[5, 10_000, 0]]);
    expect(nodes[0]).toMatchObject({ x: 10, y: 0, moved: 10 });
    expect(energy.byState.motor).toBeCloseTo(150, 6);
    expect(nodes[0].joules - nodes[1].joules).toBeCloseTo(150, 0);
  });

  test("stops where the battery runs out", () => {
    const [node] = run({ ...alone, battery: { joules: 40 } }, driveEast).nodes;
    expect(node.alive).toBe(false);
    expect(node.x).toBeCloseTo(4, 3);
  });

  test("slips by the stated share of the distance", () => {
    const ends = overSeeds(300, (seed) => run({ ...alone, seed, motor: { error: 0.05 } }, driveEast).nodes[0]);
    expect(mean(ends.map(({ x }) => x))).toBeCloseTo(10, 0.7);
    expect(Math.sqrt(mean(ends.map(({ y }) => y * y)))).toBeCloseTo(0.5, 1);
  });

  test("keeps its reckoning through a reboot on the way", () => {
    let boots = 0;
    const told: number[] = [];
    const script = scripted((_, { kind, a }, act) => {
      if (kind === EventKind.boot) act[boots++ === 0 ? "move" : "halt"](10_000, 0);
      if (kind === EventKind.arrival) told.push(a);
    });
    run({ ...alone, faults: [{ at: 3, reboot: "1" }] }, script);
    expect(told).toEqual([3000]);
  });
});

describe("a fence", () => {
  const polygon = [0, 0, 4, 0, 4, 4, 2, 2, 0, 4].flatMap((x, i, all): Point[] => (i % 2 ? [] : [[x, all[i + 1]]]));
  const along = (count: number, place: (share: number) => Point) =>
    Array.from({ length: count }, (_, i) => place((i + 0.5) / count));
  const outline = polygon.flatMap(([x, y], i) => {
    const [toX, toY] = polygon[(i + 1) % polygon.length];
    const count = Math.round(Math.hypot(toX - x, toY - y) * 300);
    return along(count, (share) => [x + share * (toX - x), y + share * (toY - y)]);
  });
  const rim = along(4000, (share) => [2 + 2 * Math.cos(share * 2 * Math.PI), 2 + 2 * Math.sin(share * 2 * Math.PI)]);
  const cases = [
    ["polygon", fenceOf({ polygon }), outline, (place: Point) => containsPoint(polygon, place)],
    ["circle", fenceOf({ circle: [2, 2, 2] }), rim, ([x, y]: Point) => Math.hypot(x - 2, y - 2) < 2],
  ] as const;

  test.each(cases)("on a %s is covered as much as sampling finds", (_, fence, samples) => {
    const random = new Random(1, "disks");
    overSeeds(200, (count) => {
      const disks = overSeeds(count % 7, (): Disk => [random.below(5), random.below(5), random.between(0.1, 4)]);
      const inside = samples.filter(([x, y]) => disks.some((disk) => Math.hypot(x - disk[0], y - disk[1]) <= disk[2]));
      expect(fence.covered(disks)).toBeCloseTo(inside.length / samples.length, 2);
    });
  });

  test.each(cases)(
    "on a %s is crossed an odd number of times on the way in, corners and all",
    (_, fence, __, inside) => {
      const random = new Random(1, "walks");
      overSeeds(2000, () => {
        const loose = (): Point => [random.between(-1, 5), random.between(-1, 5)];
        const walk = [loose(), ...overSeeds(3, (): Point => [random.below(7) - 1, random.below(7) - 1]), loose()];
        const crossings = walk.slice(1).flatMap((to, i) => fence.crossings(walk[i], to));
        expect(crossings.length % 2 === 1, String(walk)).toBe(inside(walk[0]) !== inside(walk[4]));
      });
    },
  );
});

test("the checker sees the barrier close, open at a death and close again, and counts who slips through", () => {
  const nodes = scatter(1, 12, 150);
  const dead = run(ring(1, nodes, 150)).nodes[0];
  const dash = (id: string, t: number) => ({
    id,
    path: [1.5, 0.5].map((out, leg): [number, number, number] => [t + 4 * leg, dead.x * out, dead.y * out]),
  });
  const targets = [dash("before", 140), dash("during", 155), dash("after", 220)];
  const more = { duration: 240, targets, sensing: { range: 15 }, faults: [{ at: 150, kill: "1" }] };
  const barrier = run(ring(1, nodes, 150, more)).barrier!;
  const { t, covered } = barrier.series;
  expect([3, 147, 153, 237].map((time) => covered[t.indexOf(time)] === 1)).toEqual([false, true, false, true]);
  expect(barrier.closedFraction).toBeCloseTo(mean(covered.map((share) => Number(share === 1))), 1.5);
  expect(t.length).toBeLessThanOrEqual(400);
  expect(barrier).toMatchObject({ closed: true, caught: 2, missed: 1 });
  expect(barrier.crossings[1]).toMatchObject({ target: "during", t: expect.closeTo(157, 2), caught: false });
});

describe("a scenario", () => {
  test("in the examples forms its barrier and mends it", () => {
    expect(picketJson(["sim", "examples/barrier.yaml"]).barrier).toMatchObject({ closed: true, plans: 2, missed: 0 });
  });

  test("reads a barrier from a file in degrees", () => {
    const folder = scratch({
      "fence.csv": "lon,lat\n12,55\n12.001,55\n12.001,55.001\n",
      "s.yaml": "duration: 1\nnodes: [{id: a, x: 12, y: 55}]\nbarrier: {polygon: fence.csv}",
    });
    const { barrier, nodes } = loadScenario(`${folder}/s.yaml`);
    const [first, second] = (barrier!.shape as { polygon: Point[] }).polygon;
    expect(second[0] - first[0]).toBeCloseTo(64, 0);
    expect(nodes).toMatchObject([{ x: first[0], y: first[1] }]);
  });

  test.each([
    [{}, "barrier: needs exactly one of"],
    [{ ...CIRCLE, segment: [0, 0, 1, 1] }, "barrier: needs exactly one of"],
    [{ circle: [0, 0, -1] }, "barrier.circle[2]: must be above 0"],
    [{ circle: [0, 0, 5e6] }, "over the limit of 1000 km"],
    [{ segment: [1, 1, 1, 1] }, "its two ends must be different"],
    [{ polygon: [0, 1, 2, 3].map((i) => [i % 2, i >> 1]) }, "crosses itself at 0.5,0.5"],
    [{ points: [[0, 0]], minimize: "sum" }, "barrier.minimize: must be max"],
    [{ ...CIRCLE, line: [0, 0, 1, 1] }, "barrier.line: goes only with points"],
    [{ points: overSeeds(33, (i) => [i, 0]) }, "33 points are more than the 32 that a node holds; name a gateway"],
  ])("is refused with the barrier %j", (barrier, message) => {
    expect(() => run(ring(1, scatter(1, 3, 150), 150, { barrier: barrier as never }))).toThrow(message);
  });

  test("of 25 nodes with no gateway exits 2", () => {
    const folder = scratch({
      "s.yaml": "duration: 9\nnodes: {grid: {count: 25, spacing: 1}}\nbarrier: {circle: [0,0,9]}",
    });
    const { status, stderr } = picket(["sim", "s.yaml"], folder);
    expect(status).toBe(2);
    expect(stderr).toMatch(/s\.yaml: barrier: 25 nodes .* name a gateway/);
  });
});
