import { describe, expect, test } from "vitest";
import type { Point, Waypoint } from "../../../base/model.js";
import { Random } from "../../../base/random.js";
import { POLICIES } from "../../../host/records/tracking.js";
import { comparePolicies, type Region, type Visit } from "../../../plan/tracking/index.js";
import { optimalHolds } from "../../../plan/tracking/optimum.js";
import { positionAt } from "../../../plan/tracking/path.js";
import { plyOf } from "../../../plan/tracking/ply.js";
import { RegionIndex } from "../../../plan/tracking/visits.js";
import { timed, upTo } from "../../support/flower.js";

const bits = (mask: number) => mask.toString(2).replaceAll("0", "").length;

/** Tries every set of holders in every step. `steps` are the sets of regions in range, as bit masks. */
function fewestAssignments(steps: number[], k: number): number {
  let costs = new Map([[0, 0]]);
  for (const inRange of steps) {
    const next = new Map<number, number>();
    for (let held = 0; held <= inRange; held++) {
      if (held & ~inRange || bits(held) !== Math.min(k, bits(inRange))) continue;
      next.set(held, Math.min(...[...costs].map(([before, cost]) => cost + bits(held & ~before))));
    }
    costs = next;
  }
  return Math.min(...costs.values());
}

test.each([1, 2, 3])("the greedy optimum for k = %i matches a search of all schedules, ties and gaps included", (k) => {
  const random = new Random(k);
  for (let trial = 0; trial < 500; trial++) {
    const [count, density] = [1 + random.below(6), random.between(0.3, 0.9)];
    const steps = upTo(1 + random.below(12)).map(() =>
      upTo(count).reduce((mask, i) => mask | (Number(random.next() < density) << i), 0),
    );
    const visits: Visit[] = upTo(count).flatMap((region) =>
      [
        ...steps
          .map((mask) => (mask >> region) & 1)
          .join("")
          .matchAll(/1+/g),
      ].map((run) => ({
        region,
        from: run.index,
        until: run.index + run[0].length,
      })),
    );
    expect(optimalHolds(visits, k).length).toBe(fewestAssignments(steps, k));
  }
});

function randomRegion(shape: Region["shape"], random: Random): Region {
  const [x, y, z, radius] = [random.between(-2, 2), random.between(-2, 2), random.between(-1, 1), random.between(1, 3)];
  if (shape === "interval") return { shape, from: x - radius, to: x + radius };
  if (shape !== "polygon") return shape === "disk" ? { shape, x, y, radius } : { shape, x, y, z, radius };
  // A star, so that it need not be convex.
  const vertices = upTo(7).map((i): Point => {
    const [reach, angle] = [random.between(0.3, 1) * radius, (2 * Math.PI * i) / 7];
    return [x + reach * Math.cos(angle), y + reach * Math.sin(angle)];
  });
  return { shape, vertices };
}

function holds(region: Region, [x, y, z]: number[]): boolean {
  if (region.shape === "interval") return region.from <= x && x <= region.to;
  if (region.shape !== "polygon")
    return Math.hypot(x - region.x, y - region.y, "z" in region ? z - region.z : 0) <= region.radius;
  const turn = region.vertices.reduce((sum, [ax, ay], i) => {
    const [bx, by] = region.vertices[(i + 1) % region.vertices.length];
    return sum + Math.atan2((ax - x) * (by - y) - (ay - y) * (bx - x), (ax - x) * (bx - x) + (ay - y) * (by - y));
  }, 0);
  return Math.abs(turn) > Math.PI;
}

const randomPath = (random: Random) =>
  upTo(6).map((t): Waypoint => [t, random.between(-4, 4), random.between(-4, 4), random.between(-2, 2)]);
const covering = (spans: Visit[], time: number) =>
  spans
    .filter(({ from, until }) => from <= time && time < until)
    .map(({ region }) => region)
    .sort();

describe.each(["disk", "sphere", "interval", "polygon"] as const)("%s regions", (shape) => {
  test("visits match a test of each point, and their ends are on the boundary", () => {
    const random = new Random(1, shape);
    for (let trial = 0; trial < 60; trial++) {
      const regions = upTo(5).map(() => randomRegion(shape, random));
      const path = randomPath(random);
      const visits = new RegionIndex(regions).visitsOf(path);
      const ends = visits.flatMap(({ from, until }) => [from - 1e-8, from + 1e-8, until - 1e-8, until + 1e-8]);
      for (const time of [...ends, ...upTo(60).map(() => random.between(0, 5))].filter((t) => t > 0 && t < 5)) {
        expect(covering(visits, time)).toEqual(upTo(5).filter((i) => holds(regions[i], positionAt(path, time))));
      }
    }
  });

  test("the ply is the deepest that a fine search finds", () => {
    const random = new Random(2, shape);
    let equal = 0;
    for (let trial = 0; trial < 20; trial++) {
      const regions = upTo(6).map(() => randomRegion(shape, random));
      let deepest = 0;
      for (let i = 0; i < 20_000; i++) {
        const point = [random.between(-3, 3), random.between(-3, 3), random.between(-1.5, 1.5)];
        deepest = Math.max(deepest, regions.filter((region) => holds(region, point)).length);
      }
      const ply = plyOf(new RegionIndex(regions));
      // Sampling can only miss a sliver.
      expect([0, 1]).toContain(ply - deepest);
      if (ply === deepest) equal++;
    }
    expect(equal).toBeGreaterThanOrEqual(17);
  });

  test.each([1, 2, 3])(
    "every policy keeps min(%i, in range) distinct trackers in range, at no less than the optimum",
    (k) => {
      const random = new Random(k, shape);
      for (let trial = 0; trial < 10; trial++) {
        const regions = upTo(7).map(() => randomRegion(shape, random));
        const path = randomPath(random);
        const { optimal, policies } = comparePolicies(regions, [{ id: "", path }], { k, seed: trial });
        for (const {
          assignments,
          holds: [own],
        } of [optimal, ...POLICIES.map((policy) => policies[policy]!)]) {
          expect(assignments).toBeGreaterThanOrEqual(optimal.assignments);
          for (const time of upTo(20).map(() => random.between(0, 5))) {
            const inRange = upTo(7).filter((i) => holds(regions[i], positionAt(path, time)));
            const trackers = covering(own, time);
            expect(inRange.filter((i) => trackers.includes(i))).toEqual(trackers);
            expect(trackers.length).toBe(Math.min(k, inRange.length));
          }
        }
      }
    },
  );

  test.each([1, 2])("waiting for a heading costs at most a period, counted, and spares no assignment: k = %i", (k) => {
    const random = new Random(k, `waiting ${shape}`);
    let waits = 0;
    for (let trial = 0; trial < 30; trial++) {
      const regions = upTo(12).map(() => randomRegion(shape, random));
      const path = randomPath(random);
      const options = { k, policies: ["predictive" as const], period: 0.3, awaitHeading: true };
      const {
        holds: [own],
        trackedFraction,
      } = comparePolicies(regions, [{ id: "", path }], options).policies.predictive!;
      const [start, end] = [path[0][0], path[path.length - 1][0]];
      // Each first tracker could have held the target from the start.
      const waited = own.length > 0 && own[0].from <= start + 0.3 ? own[0].from : start;
      const gapless = own.map((hold) =>
        hold.from === waited && own[0].from > start && regions.some((region) => holds(region, positionAt(path, start)))
          ? { ...hold, from: start }
          : hold,
      );
      let [inRangeTimes, heldTimes] = [0, 0];
      for (const time of upTo(500).map((i) => start + ((i + 0.5) / 500) * (end - start))) {
        const inRange = upTo(12).filter((i) => holds(regions[i], positionAt(path, time)));
        const trackers = covering(gapless, time).filter((i) => inRange.includes(i));
        if (trackers.length !== Math.min(k, inRange.length)) expect.fail(`trial ${trial}: a gap at ${time}`);
        if (inRange.length > 0) inRangeTimes++;
        if (covering(own, time).length > 0) heldTimes++;
      }
      expect(Math.abs(trackedFraction * inRangeTimes - heldTimes)).toBeLessThan(2);
      if (trackedFraction < 1) waits++;
    }
    expect(waits).toBeGreaterThan(0);
  });
});

test("boundaries belong to regions: a target that rests on one or slides along one is inside", () => {
  const square: Region = {
    shape: "polygon",
    vertices: [
      [0, 0],
      [2, 0],
      [2, 2],
      [0, 2],
    ],
  };
  expect(
    new RegionIndex([square]).visitsOf(
      timed([
        [-2, 0],
        [6, 0],
      ]),
    ),
  ).toEqual([{ region: 0, from: 0.25, until: 0.5 }]);
  const disks: Region[] = [0, 2].map((x) => ({ shape: "disk", x, y: 0, radius: 1 }));
  const index = new RegionIndex(disks);
  expect(
    index.visitsOf(
      timed([
        [0, 0],
        [1, 0],
        [1, 0],
        [0, 0],
      ]),
    ),
  ).toEqual([
    { region: 0, from: 0, until: 3 },
    { region: 1, from: 1, until: 2 },
  ]);
  expect(plyOf(index)).toBe(2);
});

test("`hysteresis` hands over 256 ms after a neighbour is 3 dB stronger", () => {
  const regions: Region[] = [0, 10].map((x) => ({ shape: "disk", x, y: 0, radius: 20 }));
  const path: Waypoint[] = [
    [0, 0, 0],
    [10, 10, 0],
  ];
  const { policies } = comparePolicies(regions, [{ id: "", path }], { policies: ["hysteresis"], period: 0.001 });
  const ratio = 10 ** (3 / 30);
  expect(policies.hysteresis!.holds[0][1].from).toBeCloseTo((10 * ratio) / (1 + ratio) + 0.256, 1.5);
});
