import { describe, expect, it } from "vitest";
import type { Point } from "../../../base/model.js";
import { packagePath } from "../../../base/paths.js";
import { containsPoint } from "../../../base/polygon.js";
import { Random } from "../../../base/random.js";
import { compileFirmware } from "../../../host/module/compile.js";
import { MAX_FIELD_CORNERS } from "../../../host/records/coverage.js";
import { localField } from "../../../station/coverage/local-field.js";
import { square } from "../net/cases.js";
import { covers, type Disk, forEachFace } from "./faces.js";

const { bytes } = await compileFirmware(packagePath("test/assembly/coverage/holes-firmware.ts"));
const node = new WebAssembly.Instance(new WebAssembly.Module(bytes as BufferSource)).exports as Record<
  string,
  (...values: number[]) => number
>;

/** All in millimetres. */
function firmwareHole(own: Disk, others: Disk[], field: Point[], k: number): Point | undefined {
  node.reset(k);
  for (const corner of field) node.addCorner(...corner);
  [own, ...others].forEach(({ x, y, range }, i) => node.setDisk(i, x, y, range));
  return node.hasHole() ? [node.holeAt(0), node.holeAt(1)] : undefined;
}

/** How large the largest bare piece is; 0 if there is none. */
function bruteForceHole(own: Disk, others: Disk[], field: Point[], k: number): number {
  let largest = 0;
  forEachFace([own, ...others], field, (point, extent) => {
    if (covers(own, point) && others.filter((disk) => covers(disk, point)).length < k)
      largest = Math.max(largest, extent);
  });
  return largest;
}

const star = (random: Random, corners: number, least: number, most: number): Point[] =>
  Array.from({ length: corners }, (_, i) => {
    const [angle, radius] = [(2 * Math.PI * (i + random.between(0, 0.4))) / corners, random.between(least, most)];
    return [Math.round(radius * Math.cos(angle)), Math.round(radius * Math.sin(angle))];
  });

const LAYOUTS: Record<string, (random: Random) => Disk> = {
  "equal ranges": (random) => ({
    x: random.below(16_000) - 8000,
    y: random.below(16_000) - 8000,
    range: 10_000,
  }),
  "unequal ranges": (random) => ({
    x: random.below(16_000) - 8000,
    y: random.below(16_000) - 8000,
    range: 4000 + random.below(12_000),
  }),
  // Circles coincide, touch, and meet three or four in a point.
  "a lattice": (random) => ({
    x: 5000 * (random.below(4) - 2),
    y: 5000 * (random.below(4) - 2),
    range: 5000 * (1 + random.below(3)),
  }),
};

describe("the node's test for holes", () => {
  it.each(Object.keys(LAYOUTS))("agrees with brute force on %s", (layout) => {
    const verdicts = { bare: 0, covered: 0 };
    for (let seed = 1; seed <= 600; seed++) {
      const random = new Random(seed, layout);
      const k = 1 + random.below(3);
      const [own, ...others] = Array.from({ length: 2 + random.below(3 + 6 * k) }, () => LAYOUTS[layout](random));
      const field = [[], square(10_000), star(random, 3 + random.below(8), 3000, 15_000)][seed % 3];
      const [found, size] = [firmwareHole(own, others, field, k), bruteForceHole(own, others, field, k)];
      // The firmware may miss a hole that is under a millimetre wide.
      if (size > 0 && size < 1) continue;
      expect(found !== undefined, `seed ${seed}`).toBe(size > 0);
      verdicts[found ? "bare" : "covered"]++;
      if (!found) continue;
      // The place is rounded to a millimetre.
      const depth = others.filter((disk) => covers({ ...disk, range: disk.range - 2 }, found)).length;
      expect([depth < k, covers({ ...own, range: own.range + 2 }, found)], `seed ${seed}`).toEqual([true, true]);
    }
    expect(Math.min(verdicts.bare, verdicts.covered)).toBeGreaterThan(120);
  });

  it.each(Object.keys(LAYOUTS))("agrees with it for a full table and 24 corners, on %s", (layout) => {
    const verdicts = { bare: 0, covered: 0 };
    for (let seed = 1; seed <= 40; seed++) {
      const random = new Random(seed, `full ${layout}`);
      const [own, ...others] = Array.from({ length: 33 }, () => LAYOUTS[layout](random));
      const [k, field] = [4 + random.below(5), star(random, MAX_FIELD_CORNERS, 4000, 14_000)];
      const [found, size] = [firmwareHole(own, others, field, k), bruteForceHole(own, others, field, k)];
      if (size > 0 && size < 1) continue;
      expect(found !== undefined, `seed ${seed}`).toBe(size > 0);
      verdicts[found ? "bare" : "covered"]++;
      if (!found) continue;
      expect(others.filter((disk) => covers({ ...disk, range: disk.range - 2 }, found)).length).toBeLessThan(k);
      const around = square(4).map(([x, y]): Point => [found[0] + x - 2, found[1] + y - 2]);
      expect(
        around.some((point) => covers(own, point) && containsPoint(field, point)),
        `seed ${seed}`,
      ).toBe(true);
    }
    expect(Math.min(verdicts.bare, verdicts.covered)).toBeGreaterThan(3);
  });

  // With sides of 3, 4 and 5, curves meet and touch at slants too, where floats cannot be exact.
  it.each([7, 1001, 3_000_017])(
    "agrees with it on a fine lattice with a step of %i mm, far from the origin",
    (step) => {
      for (let seed = 1; seed <= 1500; seed++) {
        const random = new Random(seed, "fine");
        const place = (): Point => [random.below(9) - 4, random.below(9) - 4];
        const disk = ([x, y]: Point): Disk => ({ x, y, range: random.below(4) ? 5 : 1 + random.below(6) });
        const [own, ...others] = Array.from({ length: 2 + random.below(9) }, () => disk(place()));
        const [[u, v], k] = [place(), 1 + random.below(2)];
        const slanted = square(1).map(([x, y]): Point => [u + 4 * x - 3 * y, v + 3 * x + 4 * y]);
        const field = seed % 3 ? slanted : [];
        // In steps. Where curves only touch, the brute force's own rounding leaves specks.
        const size = bruteForceHole(own, others, field, k);
        if (size > 1e-7 && size < 1e-3) continue;
        const far = (steps: number) => 900_000_000 + step * steps;
        const placed = ({ x, y, range }: Disk): Disk => ({ x: far(x), y: far(y), range: step * range });
        const corners = field.map(([x, y]): Point => [far(x), far(y)]);
        const found = firmwareHole(placed(own), others.map(placed), corners, k);
        expect(found !== undefined, `seed ${seed}`).toBe(size >= 1e-3);
      }
    },
  );

  const own = { x: 0, y: 0, range: 10_000 };

  it("finds a hole that only the field's edges border", () => {
    expect(firmwareHole(own, [], square(1000), 1)).toBeDefined();
    expect(firmwareHole(own, [{ ...own, range: 1500 }], square(1000), 1)).toBeUndefined();
    expect(firmwareHole(own, [], [[5, 5]], 1)).toBeUndefined();
  });

  it("keeps its millimetres beside an edge whose corners are 700 km away", () => {
    const far = 140_000_001;
    // The edge is 5 · `inset` mm inside the rim.
    const field = (inset: number) =>
      [
        [-4 * far, -3 * far],
        [4 * far, 3 * far],
        [-3 * far, 4 * far],
      ].map(([x, y]): Point => [x - 3 * (2000 - inset), y + 4 * (2000 - inset)]);
    expect(firmwareHole(own, [], field(1), 1)).toBeDefined();
    expect(firmwareHole(own, [], field(0), 1)).toBeUndefined();
  });

  it("does not trap, whatever neighbours claim", () => {
    const random = new Random(1, "claims");
    const extreme = () => [0, 1, -1, 2 ** 31 - 1, -(2 ** 31), random.below(2 ** 32) | 0][random.below(6)];
    for (let round = 0; round < 5000; round++) {
      const [first, ...others] = Array.from({ length: 8 }, () => ({ x: extreme(), y: extreme(), range: extreme() }));
      const field = Array.from({ length: random.below(5) }, (): Point => [extreme(), extreme()]);
      expect(() => firmwareHole(first, others, field, 2)).not.toThrow();
    }
  });

  it("counts a coincident node once, and a smaller one not at all", () => {
    expect(firmwareHole(own, [own], [], 1)).toBeUndefined();
    expect(firmwareHole(own, [own], [], 2)).toBeDefined();
    expect(firmwareHole(own, [own, own], [], 2)).toBeUndefined();
    expect(firmwareHole(own, [{ ...own, range: 9990 }], [], 1)).toBeDefined();
  });

  it("finds a hole in the middle when the whole rim is covered", () => {
    const ring = (distance: number) =>
      Array.from({ length: 8 }, (_, i) => ({
        x: Math.round(distance * Math.cos((i * Math.PI) / 4)),
        y: Math.round(distance * Math.sin((i * Math.PI) / 4)),
        range: 10_000,
      }));
    expect(Math.hypot(...firmwareHole(own, ring(10_010), [], 1)!)).toBeLessThan(15);
    expect(firmwareHole(own, ring(9990), [], 1)).toBeUndefined();
  });
});

it("the part of a detailed field that a node is given holds all of the field near it", () => {
  const winding = (ring: Point[], [x, y]: Point) =>
    ring.reduce((sum, [ax, ay], i) => {
      const [bx, by] = ring[(i + 1) % ring.length];
      return ay + ((by - ay) * (x - ax)) / (bx - ax) < y ? sum + Number(ax > x) - Number(bx > x) : sum;
    }, 0);
  let inside = 0;
  for (let seed = 1; seed <= 100; seed++) {
    const random = new Random(seed, "field");
    const field = star(random, 30 + random.below(200), 30_000, 50_000);
    const centre: Point = [random.between(-45_000, 45_000), random.between(-45_000, 45_000)];
    const local = localField(field, centre, 30_000);
    expect(local.length).toBeLessThanOrEqual(MAX_FIELD_CORNERS);
    const near = () => centre.map((value) => value + random.between(-30_000, 30_000)) as Point;
    const points = Array.from({ length: 200 }, near).filter((point) => containsPoint(field, point));
    inside += points.length;
    expect(points.filter((point) => winding(local, point) === 0)).toEqual([]);
  }
  expect(inside).toBeGreaterThan(5000);
});
