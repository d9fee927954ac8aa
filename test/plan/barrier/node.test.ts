// The same solvers as a node links them: f32, compiled as firmware, in a workspace of fixed size.
import { beforeAll, describe, expect, test } from "vitest";
import type { Point, Sensor } from "../../../base/model.js";
import { packagePath } from "../../../base/paths.js";
import { compileFirmware } from "../../../host/module/compile.js";
import { type Barrier, planBarrier } from "../../../plan/barrier/index.js";
import { forEachCase, sensorsAt } from "./cases.js";
import { NodeSolver } from "./node-solver.js";
import { bestCover, combine, type Objective, straight } from "./oracles.js";
import { expectSpaced } from "./spaced.js";

let bytes: Uint8Array;
let node: NodeSolver;

beforeAll(async () => {
  ({ bytes } = await compileFirmware(packagePath("test/plan/barrier/node-firmware.ts")));
  node = new NodeSolver(bytes);
}, 180_000);

const costOf = (sensors: Sensor[], places: Point[], objective: Objective) =>
  combine(
    sensors.map((sensor, i) => straight(sensor, places[i]) * sensor.weight!),
    objective,
  );

test("fits a node", () => {
  expect(bytes.length).toBeLessThan(7 * 1024);
  expect(node.exports.declaredBytes()).toBe(node.exports.neededBytes());
  expect(node.exports.declaredBytes() + 24 * 12).toBeLessThan(1.5 * 1024);
});

describe.each<Objective>(["max", "sum"])("the least %s is within epsilon of the planner's", (minimize) => {
  test.each(["circle", "polygon", "segment"])("on a %s", (shape) => {
    forEachCase((sample) => {
      const sensors = sample.scattered(sample.seed % 10 === 0 ? 24 : 6);
      const barrier: Barrier =
        shape === "polygon"
          ? { polygon: sample.polygon() }
          : shape === "circle"
            ? { circle: [1, 0, 2] }
            : { segment: [-3, 1, 2, 2] };
      const { cost, places } = node.solve(sensors, barrier, minimize)!;
      const best = planBarrier(sensors, barrier, { minimize, epsilon: 1e-5 });
      expectSpaced(places, barrier, 1e-4);
      expect(costOf(sensors, places, minimize)).toBeCloseTo(cost, 3);
      expect(cost).toBeLessThanOrEqual(best.cost * 1.001 + 1e-4);
      expect(cost).toBeGreaterThanOrEqual(best.lowerBound - 1e-4);
    });
  });
});

test("barrier points agree with brute force", () => {
  forEachCase((sample) => {
    const sensors = sample.sensors(5, () => [sample.number(6), sample.number(sample.seed % 3)]);
    const points = sample.list(6, (): Point => [sample.number(5), sample.number(1.6)]);
    const optimum = bestCover(sensors, points, 1.5);
    const plan = node.solve(sensors, { points }, "max", 1.5);
    if (optimum === Infinity) return expect(plan).toBeUndefined();
    expect(costOf(sensors, plan!.places, "max")).toBeCloseTo(optimum, 3);
    for (const [x, y] of points)
      expect(Math.min(...plan!.places.map(([at]) => Math.hypot(at - x, y)))).toBeLessThan(1.5001);
  }, 2000);
});

test("the most sensors and points fit the workspace", () => {
  const points = Array.from({ length: 32 }, (_, i): Point => [31 - i, 0]);
  const sensors = sensorsAt(Array.from({ length: 24 }, (_, i) => [i, 1]));
  expect(node.solve(sensors, { points }, "max", 1)!.cost).toBeCloseTo(
    planBarrier(sensors, { points }, { range: 1 }).cost,
    3,
  );
});

test("a problem with no barrier or no sensors ends as impossible", () => {
  const sensors = sensorsAt([[1, 1]]);
  expect(node.solve([], { circle: [0, 0, 1] }, "max")).toBeUndefined();
  expect(node.solve(sensors, { circle: [0, 0, 0] }, "sum")).toBeUndefined();
  expect(node.solve(sensors, { polygon: [] }, "max")).toBeUndefined();
  expect(node.solve(sensors, { segment: [2, 2, 2, 2] }, "max")).toBeUndefined();
});
