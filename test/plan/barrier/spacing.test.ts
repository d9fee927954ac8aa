import { describe, expect, test } from "vitest";
import type { Point, Sensor } from "../../../base/model.js";
import { type Barrier, type BarrierOptions, type BarrierPlan, planBarrier } from "../../../plan/barrier/index.js";
import { costOf, Planner, SHAPES } from "../../../plan/barrier/module.js";
import { outlineOf, type SpacedBarrier } from "../../../plan/barrier/outline.js";
import { type Case, forEachCase, inUnitDisk } from "./cases.js";
import { bestAssignment, bestSpacing, combine, curveOf, type Metric, type Objective, straight } from "./oracles.js";
import { expectSpaced, segmentPlaces } from "./spaced.js";

const CIRCLE: SpacedBarrier = { circle: [0, 0, 2] };
const byArc: Metric = ({ x, y }, [toX, toY]) => 2 * Math.abs(Math.atan2(x * toY - y * toX, x * toX + y * toY));

/** Plans, and checks that the cost is what the moves cost. One case in five leaves some sensors out. */
function planned(sample: Case, sensors: Sensor[], barrier: SpacedBarrier, options: BarrierOptions, metric = straight) {
  const some = sample.seed % 5 === 0 && !options.approximate;
  const range = outlineOf(barrier).closingRange(some ? 1 + sample.random.below(sensors.length) : sensors.length);
  const plan = planBarrier(sensors, barrier, { ...options, range, leaveUnneeded: some });
  const costs = plan.moves.map(({ x, y }, i) => metric(sensors[i], [x, y]) * sensors[i].weight!);
  expect(plan.cost).toBeCloseTo(combine(costs, plan.minimize), 9);
  const places = plan.moves.filter(({ id }) => !plan.spare.includes(id)).map(({ x, y }): Point => [x, y]);
  expect(places).toHaveLength(some ? plan.sensorsNeeded! : sensors.length);
  expectSpaced(places, barrier, 1e-9);
  return { plan, places };
}

/** The plan is real, so the optimum is no higher; the oracle's is real too, so a lower one is a fault. */
function expectWithin(plan: BarrierPlan, oracle: number, epsilon: number): void {
  expect(plan.lowerBound).toBeLessThanOrEqual(oracle + 1e-9);
  expect(plan.cost).toBeLessThanOrEqual(plan.lowerBound * (1 + epsilon) + 1e-9);
  // The oracle only samples, so it can miss a narrow dip.
  expect(plan.cost).toBeGreaterThanOrEqual(oracle - 0.02);
}

describe.each<Objective>(["max", "sum"])("the least %s agrees with brute force", (minimize) => {
  test.each(["circle", "polygon"])("from anywhere to a %s", (shape) => {
    forEachCase((sample) => {
      const barrier: Barrier = shape === "circle" ? CIRCLE : { polygon: sample.polygon() };
      const sensors = sample.scattered(5);
      const epsilon = [0.1, 0.001, 1e-6][sample.seed % 3];
      const { plan, places } = planned(sample, sensors, barrier, { minimize, epsilon });
      const oracle = bestSpacing(sensors, curveOf(barrier), places.length, minimize);
      expectWithin(plan, oracle, minimize === "max" ? 0 : epsilon);
    });
  });

  test.each(["arc", "chord"] as const)("from the rim along the %s", (along) => {
    forEachCase((sample) => {
      const sensors = sample.onRim(4, 2);
      const metric = along === "arc" ? byArc : straight;
      const { plan, places } = planned(sample, sensors, CIRCLE, { minimize, along }, metric);
      expectWithin(plan, bestSpacing(sensors, curveOf(CIRCLE), places.length, minimize, metric), 0);
    });
  });

  test.each(["on", "off"])("onto a segment from %s its line", (start) => {
    forEachCase((sample) => {
      const sensors = start === "on" ? sample.sensors(6, () => [sample.number(4), 1]) : sample.scattered(6);
      const barrier: Barrier = { segment: [2.3, 1, -3, start === "on" ? 1 : sample.number(3)] };
      const { plan, places } = planned(sample, sensors, barrier, { minimize });
      const optimum = bestAssignment(sensors, segmentPlaces(barrier.segment, places.length), minimize);
      expect(plan.cost).toBeCloseTo(optimum, 9);
      expect(plan.lowerBound).toBe(plan.cost);
    });
  });
});

test("the approximation is within π + 1 of the optimum, and its bound is below it", () => {
  forEachCase((sample) => {
    const sensors = sample.scattered(4).map((sensor) => ({ ...sensor, weight: 3 }));
    const { plan } = planned(sample, sensors, CIRCLE, { approximate: true });
    expectWithin(plan, bestSpacing(sensors, curveOf(CIRCLE), sensors.length, "sum"), Math.PI);
  });
});

test("under the least dearest move, the others drive as little as they can", () => {
  forEachCase((sample) => {
    // Ties with the dearest move would be decided by rounding.
    if (sample.coarse) return;
    const sensors = sample.scattered(6);
    const { cost, moves } = planBarrier(sensors, CIRCLE);
    const capped: Metric = (sensor, to) =>
      straight(sensor, to) * sensor.weight! > cost + 1e-9 ? Infinity : straight(sensor, to);
    const places = moves.map(({ x, y }): Point => [x, y]);
    const driven = moves.reduce((sum, { distance }, i) => sum + distance * sensors[i].weight!, 0);
    expect(driven).toBeCloseTo(bestAssignment(sensors, places, "sum", capped), 9);
  }, 400);
});

test("on a large circle, swaps keep the dearest move and come close to the least sum under it", () => {
  forEachCase(({ random, seed, weighted }) => {
    const sensors = inUnitDisk(random, 150).map((sensor, i) => ({
      ...sensor,
      x: i % 3 < seed % 3 ? 1 + sensor.x / 2 : sensor.x,
      weight: weighted ? random.between(1, 3) : 1,
    }));
    const exact = new Planner(sensors, [[0, 0]], [0, 0]);
    exact.solvers.beginSpacing(SHAPES.circle, 2, sensors.length, false);
    exact.solvers.leastDearest(false, true);
    exact.solvers.finishSpacing();
    const { cost, moves } = planBarrier(sensors, CIRCLE);
    expect(cost).toBeCloseTo(costOf(sensors, exact.moves(), "max"), 12);
    expect(costOf(sensors, moves, "sum")).toBeLessThan(1.05 * costOf(sensors, exact.moves(), "sum"));
    expectSpaced(
      moves.map(({ x, y }): Point => [x, y]),
      CIRCLE,
      1e-9,
    );
  }, 30);
});

test("the range that a refusal offers is enough", () => {
  forEachCase((sample) => {
    const sensors = sample.scattered(30);
    const barrier: Barrier = sample.seed % 2 ? CIRCLE : { polygon: sample.polygon() };
    let offered = NaN;
    try {
      planBarrier(sensors, barrier, { range: 1e-3 });
    } catch (error) {
      offered = Number(/a range of (\S+) m$/.exec((error as Error).message)![1]);
    }
    const { closingRange } = planBarrier(sensors, barrier, { range: offered });
    expect(offered / closingRange).toBeCloseTo(1, 4);
  }, 50);
});
