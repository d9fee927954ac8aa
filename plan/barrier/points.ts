import { Failure } from "../../base/errors.js";
import type { Point, Sensor } from "../../base/model.js";
import { brief, lengthOf, pointText, requireEnough } from "./checks.js";
import { costOf, Planner } from "./module.js";
import type { BarrierOptions, BarrierPlan, Line } from "./types.js";

/** Sensors move on or onto a line until each point is within range of one. */
export function planPoints(
  sensors: readonly Sensor[],
  { points, line = [0, 0, 1, 0] }: { points: Point[]; line?: Line },
  options: BarrierOptions,
): BarrierPlan {
  const range = options.range!;
  const [x, y] = line;
  const [dx, dy] = [(line[2] - x) / lengthOf(line), (line[3] - y) / lengthOf(line)];
  // The origin stays put: the solver sizes its tolerance by the coordinates, whose rounding it must forgive.
  const planner = new Planner(sensors, points, [0, 0]);
  const sensorsNeeded = planner.solvers.beginCover(range, x, y, dx, dy);
  if (sensorsNeeded < 0) {
    const point = points[-1 - sensorsNeeded];
    const away = Math.abs((point[1] - y) * dx - (point[0] - x) * dy);
    throw new Failure(
      `point ${-sensorsNeeded} at ${(options.describePoint ?? pointText)(point)} is out of reach: ` +
        `it is ${brief(away)} m from the line, and the range is ${range} m`,
      { point: -sensorsNeeded, distanceFromLine: away },
    );
  }
  requireEnough(sensors.length, sensorsNeeded, range);
  planner.solvers.finishCover(options.leaveUnneeded ?? false);
  const moves = planner.moves();
  const cost = costOf(sensors, moves, "max");
  return {
    minimize: "max",
    cost,
    lowerBound: cost,
    moves,
    closingRange: range,
    sensorsNeeded,
    spare: [],
    leavePolygon: [],
  };
}
