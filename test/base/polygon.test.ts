import { expect, test } from "vitest";
import type { Point } from "../../base/model.js";
import { containsPoint, requireSimplePolygon, selfCrossing, signedArea } from "../../base/polygon.js";

const ring = (text: string) => text.split(" ").map((pair) => pair.split(",").map(Number) as Point);
const ell = ring("0,0 4,0 4,2 2,2 2,4 0,4");

test("a polygon holds its inside and its boundary, whichever way it runs", () => {
  for (let x = -1; x <= 5; x += 0.5) {
    for (let y = -1; y <= 5; y += 0.5) {
      const inside = x >= 0 && y >= 0 && x <= 4 && y <= 4 && (x <= 2 || y <= 2);
      expect([containsPoint(ell, [x, y]), containsPoint(ell.toReversed(), [x, y])]).toEqual([inside, inside]);
    }
  }
});

test("area is signed, and survives map coordinates", () => {
  expect(signedArea(ell.toReversed())).toBe(-12);
  expect(signedArea(ell.map(([x, y]) => [x + 5e9, y + 4e9]))).toBe(12);
});

test("crossing, touching and doubling back are found; repeated and straight corners are allowed", () => {
  expect(selfCrossing(ring("0,0 2,2 2,0 0,2"))).toEqual({ edges: [0, 2], at: [1, 1] });
  expect(selfCrossing(ring("0,0 4,0 4,4 2,0 0,4"))?.at).toEqual([2, 0]);
  expect(selfCrossing(ring("0,0 4,0 3,0 3,3"))).toBeDefined();
  expect(selfCrossing(ring("0,0 2,0 2,0 4,0 4,4 0,0"))).toBeUndefined();
  expect(selfCrossing(ell)).toBeUndefined();
});

test("a refusal names the polygon and the place", () => {
  expect(() => requireSimplePolygon(ring("0,0 2,2 2,0 0,2"), "f.csv")).toThrow(/f.csv: .*crosses itself at 1,1/);
  expect(() => requireSimplePolygon(ring("0,0 1,1 0,0"), "f.csv")).toThrow(/3 different corners/);
  expect(() => requireSimplePolygon(ring("0,0 1,1 2,2"), "f.csv")).toThrow(/no area/);
  expect(() => requireSimplePolygon(ell, "f.csv")).not.toThrow();
});
