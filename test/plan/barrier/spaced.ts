import { expect } from "vitest";
import type { Point } from "../../../base/model.js";
import type { Barrier } from "../../../plan/barrier/index.js";
import { curveOf, spacedPlaces } from "./oracles.js";

export function segmentPlaces([x1, y1, x2, y2]: number[], count: number): Point[] {
  const shares = count === 1 ? [0.5] : Array.from({ length: count }, (_, i) => i / (count - 1));
  return shares.map((share) => [x1 + share * (x2 - x1), y1 + share * (y2 - y1)]);
}

/** How far along the barrier a place could be: on a polygon, one guess for each side. */
function offsetsOf([x, y]: Point, barrier: Barrier): number[] {
  if ("circle" in barrier) return [barrier.circle[2] * Math.atan2(y - barrier.circle[1], x - barrier.circle[0])];
  let passed = 0;
  return (barrier as { polygon: Point[] }).polygon.map(([cornerX, cornerY], i, ring) => {
    if (i > 0) passed += Math.hypot(cornerX - ring[i - 1][0], cornerY - ring[i - 1][1]);
    return passed + Math.hypot(x - cornerX, y - cornerY);
  });
}

export function expectSpaced(places: Point[], barrier: Barrier, tolerance: number): void {
  const layouts =
    "segment" in barrier
      ? [segmentPlaces(barrier.segment, places.length)]
      : offsetsOf(places[0], barrier).map((offset) => spacedPlaces(curveOf(barrier), places.length, offset));
  const taken = ([x, y]: Point) => places.some((place) => Math.hypot(place[0] - x, place[1] - y) <= tolerance);
  expect(
    layouts.some((layout) => layout.every(taken)),
    "equally spaced on the barrier",
  ).toBe(true);
}
