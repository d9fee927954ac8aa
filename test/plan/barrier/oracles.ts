// Brute forces that share no code and no idea with the solvers: they try every assignment.
import type { Point, Sensor } from "../../../base/model.js";
import type { Barrier } from "../../../plan/barrier/index.js";

export type Objective = "max" | "sum";
export type Metric = (sensor: Sensor, to: Point) => number;

export const straight: Metric = ({ x, y }, to) => Math.sqrt((x - to[0]) ** 2 + (y - to[1]) ** 2);

export function combine(costs: number[], objective: Objective): number {
  return objective === "sum" ? costs.reduce((a, b) => a + b, 0) : Math.max(0, ...costs);
}

export interface Curve {
  length: number;
  at(along: number): Point;
}

export function curveOf(barrier: Barrier): Curve {
  if ("circle" in barrier) {
    const [x, y, r] = barrier.circle;
    return { length: 2 * Math.PI * r, at: (along) => [x + r * Math.cos(along / r), y + r * Math.sin(along / r)] };
  }
  const ring = (barrier as { polygon: Point[] }).polygon;
  const sides = ring.map(([x, y], i) => {
    const [toX, toY] = ring[(i + 1) % ring.length];
    return { x, y, dx: toX - x, dy: toY - y, length: Math.hypot(toX - x, toY - y) };
  });
  const length = sides.reduce((sum, side) => sum + side.length, 0);
  return {
    length,
    at(along) {
      along = (along + length) % length;
      for (const side of sides) {
        if (along < side.length)
          return [side.x + (side.dx * along) / side.length, side.y + (side.dy * along) / side.length];
        along -= side.length;
      }
      return ring[0];
    },
  };
}

export function bestAssignment(sensors: Sensor[], places: Point[], objective: Objective, metric = straight): number {
  const table = places.map((place) => sensors.map((sensor) => metric(sensor, place) * (sensor.weight ?? 1)));
  const rest = (place: number, used: number): number => {
    if (place === places.length) return 0;
    let best = Infinity;
    for (let i = 0; i < sensors.length; i++) {
      if (used & (1 << i)) continue;
      const others = rest(place + 1, used | (1 << i));
      best = Math.min(best, objective === "sum" ? others + table[place][i] : Math.max(others, table[place][i]));
    }
    return best;
  };
  return rest(0, 0);
}

export function spacedPlaces(curve: Curve, count: number, offset: number): Point[] {
  return Array.from({ length: count }, (_, i) => curve.at(offset + (i * curve.length) / count));
}

/** Scans the offsets, and refines the most promising dips by halving. */
export function bestSpacing(sensors: Sensor[], curve: Curve, count: number, objective: Objective, metric = straight) {
  const SAMPLES = 160;
  const stride = curve.length / count / SAMPLES;
  const cost = (offset: number) => bestAssignment(sensors, spacedPlaces(curve, count, offset), objective, metric);
  const scan = Array.from({ length: SAMPLES }, (_, i) => cost(i * stride));
  const dips = [...scan.keys()].filter((i) => scan[i] <= Math.min(scan.at(i - 1)!, scan[(i + 1) % SAMPLES]));
  let best = Math.min(...scan);
  for (const dip of dips.sort((a, b) => scan[a] - scan[b]).slice(0, 4)) {
    let centre = dip * stride;
    for (let reach = stride / 2; reach > 1e-9 * stride; reach /= 2) {
      const tries = [centre - reach, centre, centre + reach];
      const costs = tries.map(cost);
      centre = tries[costs.indexOf(Math.min(...costs))];
      best = Math.min(best, ...costs);
    }
  }
  return best;
}

/** Tries every way to give each point to a sensor, which goes to the nearest place on the x axis that covers its share. */
export function bestCover(sensors: Sensor[], points: Point[], range: number, leaveUnneeded = false): number {
  let best = Infinity;
  const shares = sensors.map(() => [-Infinity, Infinity]);
  const give = (next: number): void => {
    if (next === points.length) {
      const costs = sensors.map(({ x, y, weight = 1 }, i) => {
        const [low, high] = shares[i];
        return leaveUnneeded && low === -Infinity ? 0 : weight * Math.hypot(Math.max(low - x, x - high, 0), y);
      });
      best = Math.min(best, Math.max(...costs));
      return;
    }
    const [x, y] = points[next];
    const half = Math.sqrt(range ** 2 - y ** 2);
    shares.forEach((share, i) => {
      shares[i] = [Math.max(share[0], x - half), Math.min(share[1], x + half)];
      if (shares[i][0] <= shares[i][1] + 1e-12) give(next + 1);
      shares[i] = share;
    });
  };
  give(0);
  return best;
}
