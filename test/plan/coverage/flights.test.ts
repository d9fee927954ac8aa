import { expect, test } from "vitest";
import type { Point, Track } from "../../../base/model.js";
import { Random } from "../../../base/random.js";
import { coverageOverTime, type CoverageSample, type Crossing } from "../../../plan/coverage/index.js";
import { drawCrossing, expectTrueDistances, LAYOUTS, named, points } from "./cases.js";
import * as oracle from "./oracle.js";

const flight = (id: string, waypoints: string) => ({ id, path: points(waypoints) }) as unknown as Track;

function placesAt(flights: Track[], t: number): Point[] {
  return flights.flatMap(({ path }) => {
    const leg = path.findIndex(([end], i) => i > 0 && path[i - 1][0] <= t && t <= end);
    if (leg < 0) return [];
    const [[t0, x0, y0], [t1, x1, y1]] = [path[leg - 1], path[leg]];
    return [oracle.mix([x0, y0], [x1, y1], (t - t0) / (t1 - t0))];
  });
}

function readOff(series: CoverageSample[], t: number, measure: "bestCase" | "worstCase"): number {
  const after = series.findIndex((sample) => sample.t > t);
  const [a, b] = [series[after - 1], series[after]];
  return a[measure] + ((b[measure] - a[measure]) * (t - a.t)) / (b.t - a.t);
}

test.each([0, 1, 2, 3, 4, 5])("the series is within epsilon of brute force at any moment (seed %i)", (seed) => {
  const random = new Random(seed);
  const crossing = drawCrossing(random, seed % 2 === 1);
  const fixed = Array.from({ length: seed < 3 ? 1 : 14 }, () => LAYOUTS.grid(random));
  const flights = Array.from({ length: seed < 3 ? 6 : 2 }, (_, i): Track => {
    let t = random.between(0, 3);
    return { id: `f${i}`, path: [0, 1, 2].map(() => [(t += random.between(1, 5)), ...LAYOUTS.random(random)]) };
  });
  const epsilon = 0.1;
  const series = coverageOverTime(flights, crossing, { epsilon, fixed: named(fixed) });
  expectTrueDistances(series[0], [...fixed, ...placesAt(flights, series[0].t)], crossing);
  for (let probe = 0; probe < (crossing.field ? 30 : 200); probe++) {
    const t = random.between(series[0].t, series.at(-1)!.t);
    const sensors = [...fixed, ...placesAt(flights, t)];
    for (const measure of ["bestCase", "worstCase"] as const) {
      expect(Math.abs(readOff(series, t, measure) - oracle[measure](sensors, crossing))).toBeLessThanOrEqual(epsilon);
    }
  }
});

const ends: Crossing = { from: [0, 0], to: [10, 0] };

test("a brief fly-by in a long plan is not missed, and quiet times take few samples", () => {
  const dash = flight("dash", "0,0,-50 5000,0,-50 5000.01,0,47 9000,0,47");
  const series = coverageOverTime([dash], ends, { epsilon: 0.05, fixed: named([[5, 5]]) });
  expect(Math.min(...series.map(({ worstCase }) => worstCase))).toBeLessThanOrEqual(0.05);
  expect(series.length).toBeLessThan(40);
});

test("a sensor that comes or goes makes a jump, and an empty sky is infinitely far", () => {
  const series = coverageOverTime([flight("a", "0,0,0 1,0,0"), flight("b", "2,4,0 3,4,0")], ends, { epsilon: 1 });
  expect(series.map(({ t, bestCase }) => `${t}:${bestCase}`).join(" ")).toBe("0:10 1:10 1:Infinity 2:Infinity 2:6 3:6");
});

test("bad plans are refused", () => {
  const plan = [flight("0", "0,0,0 1,100,0")];
  expect(() => coverageOverTime(plan, ends, { epsilon: 0 })).toThrow("epsilon must be above 0");
  expect(() => coverageOverTime(plan, ends, { epsilon: 1e-9 })).toThrow(/give 0.0000061 or more/);
  expect(() => coverageOverTime(plan, ends, { epsilon: 1, fixed: named([[1, 1]]) })).toThrow("the same id");
  expect(() => coverageOverTime([flight("a", "1,0,0 1,5,5")], ends, { epsilon: 1 })).toThrow("times rise");
});
