import { expect } from "vitest";
import type { Point, Sensor } from "../../../base/model.js";
import { containsPoint, selfCrossing, signedArea } from "../../../base/polygon.js";
import type { Random } from "../../../base/random.js";
import type { Coverage, CoverageDistances, Crossing } from "../../../plan/coverage/index.js";
import * as oracle from "./oracle.js";

export const points = (text: string) => text.split(" ").map((pair) => pair.split(",").map(Number) as Point);
export const named = (places: Point[]): Sensor[] => places.map(([x, y], i) => ({ id: String(i), x, y }));

/** Ways to draw a place in about [0, 12]². All but the first give repeats, lines and shared circles. */
export const LAYOUTS: Record<string, (random: Random) => Point> = {
  random: (random) => [random.between(0, 12), random.between(0, 12)],
  grid: (random) => [2 * random.below(7), 2 * random.below(7)],
  "rounded grid": (random) => [0.1 + 1.7 * random.below(8), 0.3 + 1.7 * random.below(8)],
  line: (random) => [random.below(13), 6],
  "rounded line": (random) => oracle.mix([0.1, 0.3], [11.3, 10.9], random.below(30) / 30),
  ring: (random) => {
    const angle = (random.below(24) * Math.PI) / 12;
    return [6 + 5 * Math.cos(angle), 6 + 5 * Math.sin(angle)];
  },
};

const FIELDS = [
  "0,0 12,0 12,12 0,12",
  "1,1 1,11 5,11 5,4 7,4 7,11 11,11 11,1 6,1",
  "0,0 12,0 12,12 2,12 2,4 8,4 8,8 6,8 6,6 4,6 4,10 10,10 10,2 0,2",
].map(points);

function drawField(random: Random): Point[] {
  if (random.below(2)) return FIELDS[random.below(FIELDS.length)];
  const place = random.below(2) ? LAYOUTS.random : LAYOUTS.grid;
  for (const corners = 3 + random.below(5); ;) {
    const ring = Array.from({ length: corners }, () => place(random));
    if (new Set(ring.map(String)).size === corners && !selfCrossing(ring) && signedArea(ring) !== 0) return ring;
  }
}

/** Ends fall anywhere, on whole numbers, on the field's corners and on its sides. */
export function drawCrossing(random: Random, inField: boolean): Crossing {
  const field = inField ? drawField(random) : undefined;
  const end = (): Point => {
    const kind = random.below(field ? 4 : 2);
    if (field && kind >= 2) {
      const side = random.below(field.length);
      return oracle.mix(field[side], field[(side + 1) % field.length], kind === 2 ? 0 : random.next());
    }
    const point = [0, 1].map(() => (kind ? random.below(17) - 2 : random.between(-2, 14))) as Point;
    return !field || containsPoint(field, point) ? point : end();
  };
  return { from: end(), to: end(), field };
}

export function expectClose(actual: number, expected: number, label: string, relative = 1e-9): void {
  if (!(actual === expected || Math.abs(actual - expected) <= relative * expected + 1e-13)) {
    expect.fail(`${label}: ${actual} is not ${expected}`);
  }
}

export function expectTrueDistances(found: CoverageDistances, sensors: Point[], crossing: Crossing): void {
  const label = JSON.stringify({ sensors, crossing });
  const none = sensors.length === 0;
  expectClose(found.bestCase, none ? Infinity : oracle.bestCase(sensors, crossing), `best case of ${label}`);
  expectClose(found.worstCase, none ? Infinity : oracle.worstCase(sensors, crossing), `worst case of ${label}`);
}

/** Each path joins the ends, stays in the field and achieves its value; each bottleneck is that far from its sensors. */
export function expectAchieved(found: Coverage, sensors: Sensor[], crossing: Crossing): void {
  const places = sensors.map(({ x, y }): Point => [x, y]);
  const label = JSON.stringify({ sensors: places.slice(0, 100), crossing });
  const achieves = {
    supportPath: (a: Point, b: Point) => oracle.segmentCovered(places, a, b, found.bestCase * (1 + 1e-9) + 1e-13),
    breachPath: (a: Point, b: Point) => oracle.clearance(places, a, b) >= found.worstCase * (1 - 1e-9) - 1e-13,
  };
  for (const name of ["supportPath", "breachPath"] as const) {
    const { points: path, length } = found[name]!;
    expect([path[0], path.at(-1)], label).toEqual([crossing.from, crossing.to]);
    const legs = path.slice(1).map((end, i): [Point, Point] => [path[i], end]);
    const faulty = legs.find((leg) => !achieves[name](...leg) || !oracle.segmentInField(crossing.field, ...leg, 1e-9));
    expect(faulty, `${name} of ${label}`).toBeUndefined();
    expectClose(
      length,
      legs.reduce((sum, leg) => sum + oracle.gap(...leg), 0),
      `length of ${name}`,
    );
  }
  for (const name of ["bestCase", "worstCase"] as const) {
    const { at, sensors: ids } = found.decidedBy![name];
    expect(ids.length).toBeGreaterThan(0);
    expect(oracle.inField(crossing.field, at), label).toBe(true);
    expectClose(oracle.toNetwork(places, at), found[name], `${name} bottleneck of ${label}`);
    for (const { x, y } of ids.map((id) => sensors.find((sensor) => sensor.id === id)!)) {
      expectClose(oracle.gap([x, y], at), found[name], `${name} sensor of ${label}`);
    }
  }
}
