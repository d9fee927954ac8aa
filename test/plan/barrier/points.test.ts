import { describe, expect, test } from "vitest";
import { Failure } from "../../../base/errors.js";
import type { Point, Sensor } from "../../../base/model.js";
import { type BarrierPlan, planBarrier } from "../../../plan/barrier/index.js";
import { Planner } from "../../../plan/barrier/module.js";
import { Case, forEachCase, sensorsAt } from "./cases.js";
import { bestCover } from "./oracles.js";

function covered(points: Point[], places: { x: number; y: number }[], range: number): boolean {
  const onLine = places.filter(({ y }) => y === 0);
  return points.every(([x, y]) => onLine.some((place) => Math.hypot(place.x - x, y) <= range + 1e-9));
}

/** Every point is covered, and would not be if any sensor stopped a little short. */
function expectTight({ moves }: BarrierPlan, sensors: Sensor[], points: Point[], range: number): void {
  expect(covered(points, moves, range)).toBe(true);
  moves.forEach((move, i) => {
    const slid = move.x - sensors[i].x;
    if (Math.abs(slid) < 1e-3) return;
    const shorter = moves.with(i, { ...move, x: move.x - 1e-3 * Math.sign(slid) });
    expect(covered(points, shorter, range), `sensor ${move.id} drives too far`).toBe(false);
  });
}

describe.each([
  { name: "sensors on the line, points in the plane", sensorsOff: 0, pointsOff: 1 },
  { name: "sensors in the plane, points on the line", sensorsOff: 3, pointsOff: 0 },
  { name: "both in the plane", sensorsOff: 3, pointsOff: 1 },
])("$name", ({ sensorsOff, pointsOff }) => {
  test.each([false, true])("agree with brute force, leaving the unneeded: %s", (leaveUnneeded) => {
    let solved = 0;
    forEachCase((sample) => {
      const range = [1, 1.5, 2][sample.seed % 3];
      const sensors = sample.sensors(5, () => [sample.number(6), sample.number(sensorsOff)]);
      const points = sample.list(6, (): Point => [sample.number(5), sample.number(pointsOff)]);
      const optimum = bestCover(sensors, points, range, leaveUnneeded);
      const solve = () => planBarrier(sensors, { points }, { range, leaveUnneeded });
      if (optimum === Infinity) return expect(solve).toThrow(Failure);
      const plan = solve();
      expect(plan.cost).toBeCloseTo(optimum, 9);
      expectTight(plan, sensors, points, range);
      plan.moves.forEach((move, i) => {
        if (!leaveUnneeded) expect(move.y).toBe(0);
        else if (move.distance > 0)
          expect(covered(points, plan.moves.with(i, { ...move, ...sensors[i] }), range)).toBe(false);
      });
      solved++;
    }, 1600);
    expect(solved).toBeGreaterThan(1000);
  });
});

test("on larger problems the optimum is where the decision test turns", () => {
  forEachCase((sample) => {
    const off = sample.seed % 2;
    const sensors = sensorsAt(
      Array.from({ length: 70 }, () => [sample.number(80), sample.number(4 * off), 2 + sample.number(1)]),
    );
    const points = sample.list(300, (): Point => [sample.number(60), sample.number(1)]);
    const plan = planBarrier(sensors, { points }, { range: 1.5 });
    expectTight(plan, sensors, points, 1.5);
    const { solvers } = new Planner(sensors, points, [0, 0]);
    solvers.beginCover(1.5, 0, 0, 1, 0);
    expect(solvers.canCover(plan.cost, false)).toBe(1);
    if (plan.cost > 1e-6) expect(solvers.canCover(plan.cost - 1e-9, false)).toBe(0);
  }, 40);
});

test("another line gives the same plan, turned and shifted", () => {
  forEachCase((sample) => {
    const angle = sample.random.between(0, 7);
    const turned = (x: number, y: number): Point => [
      500 + x * Math.cos(angle) - y * Math.sin(angle),
      -70 + x * Math.sin(angle) + y * Math.cos(angle),
    ];
    const sensors = sensorsAt(Array.from({ length: 5 }, () => [sample.number(6), sample.number(1)]));
    const points = sample.list(5, (): Point => [sample.number(5), sample.number(1)]);
    const plan = planBarrier(
      sensorsAt(sensors.map(({ x, y }) => turned(x, y))),
      { points: points.map(([x, y]) => turned(x, y)), line: [...turned(-9, 0), ...turned(9, 0)] },
      { range: 2 },
    );
    expect(plan.cost).toBeCloseTo(bestCover(sensors, points, 2), 8);
  }, 300);
});

test("a long row of sensors that are each already in place stays, though one far move sets the cost", () => {
  const points = Array.from({ length: 5000 }, (_, i): Point => [3 * i, 0]);
  const sensors = sensorsAt([[-3, 0], ...points, [0, 1e5]]);
  const { moves } = planBarrier(sensors, { points }, { range: 1 });
  expect(moves.filter(({ distance }) => distance > 0).map(({ id }) => id)).toEqual(["5002"]);
});

test("says why there is no plan", () => {
  const sensors = new Case(1).scattered(1);
  const along = (...xs: number[]) => xs.map((x): Point => [x, 0]);
  expect(() => planBarrier(sensors, { points: [...along(0), [4, -3]] }, { range: 2 })).toThrow(
    "point 2 at 4,-3 is out of reach: it is 3 m from the line",
  );
  expect(() => planBarrier(sensors, { points: along(0, 2, 5, 9) }, { range: 1 })).toThrow(
    "needs 3 and has 1, so 2 more",
  );
  expect(planBarrier(sensors, { points: along(0.1, 0.1 + 0.2, 0.8) }, { range: 0.35 }).sensorsNeeded).toBe(1);
});
