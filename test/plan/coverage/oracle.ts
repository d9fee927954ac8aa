/** Brute force from the definitions. It shares no triangulation, overlay or search with the planner. */
import type { Point } from "../../../base/model.js";
import { containsPoint, signedArea } from "../../../base/polygon.js";
import type { Crossing } from "../../../plan/coverage/index.js";

const TINY = 1e-11;
export const gap = (a: Point, b: Point) => Math.hypot(a[0] - b[0], a[1] - b[1]);
export const mix = (a: Point, b: Point, t: number): Point => [a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])];
const cross = (a: Point, b: Point, c: Point) => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
const along = (a: Point, b: Point, p: Point) =>
  ((p[0] - a[0]) * (b[0] - a[0]) + (p[1] - a[1]) * (b[1] - a[1])) / gap(a, b) ** 2 || 0;
const foot = (a: Point, b: Point, p: Point) => mix(a, b, Math.min(1, Math.max(0, along(a, b, p))));
const sidesOf = (ring: readonly Point[] = []) => ring.map((a, i): [Point, Point] => [a, ring[(i + 1) % ring.length]]);
const pairs = <T>(items: T[]) => items.flatMap((a, i) => items.slice(0, i).map((b): [T, T] => [a, b]));

export const toNetwork = (sensors: Point[], p: Point) => Math.min(...sensors.map((s) => gap(s, p)));
export const clearance = (sensors: Point[], a: Point, b: Point) =>
  Math.min(...sensors.map((s) => gap(s, foot(a, b, s))));

export function inField(field: readonly Point[] | undefined, p: Point, slack = TINY): boolean {
  return !field || containsPoint(field, p) || sidesOf(field).some(([a, b]) => gap(p, foot(a, b, p)) <= slack);
}

export function segmentInField(field: readonly Point[] | undefined, a: Point, b: Point, slack = TINY): boolean {
  const cuts = sidesOf(field).flatMap(([p, q]) => [along(a, b, p), cross(p, q, a) / (cross(p, q, a) - cross(p, q, b))]);
  const sorted = [0, 1, ...cuts.filter((t) => t > 0 && t < 1)].sort((s, t) => s - t);
  return sorted.slice(1).every((t, i) => inField(field, mix(a, b, (t + sorted[i]) / 2), slack));
}

export function segmentCovered(sensors: Point[], a: Point, b: Point, radius: number): boolean {
  const length = gap(a, b);
  if (length === 0) return toNetwork(sensors, a) <= radius;
  const spans = sensors.flatMap((s) => {
    const half = Math.sqrt(radius ** 2 - (cross(a, b, s) / length) ** 2) / length;
    return half >= 0 ? [[along(a, b, s) - half, along(a, b, s) + half]] : [];
  });
  let done = 0;
  for (const [start, end] of spans.sort((s, t) => s[0] - t[0])) if (start <= done) done = Math.max(done, end);
  return done >= 1;
}

/** The shortest path in the disks and the field, by Dijkstra over every point where two circles meet. */
export function shortestCovered(sensors: Point[], { from, to, field }: Crossing, radius: number): number {
  const loose = radius + TINY;
  const meetings = pairs(sensors).flatMap(([u, v]) => {
    const d = gap(u, v);
    if (d === 0 || d > 2 * loose) return [];
    const lift = Math.sqrt(Math.max(0, radius ** 2 - (d / 2) ** 2)) / d;
    const [x, y] = mix(u, v, 0.5);
    return [lift, -lift].map((k): Point => [x + k * (u[1] - v[1]), y + k * (v[0] - u[0])]);
  });
  const exposed = meetings.filter((p) => toNetwork(sensors, p) >= radius - TINY && inField(field, p));
  const open = [to, from, ...exposed, ...(field ?? [])].map((point, i) => ({ point, far: i === 1 ? 0 : Infinity, i }));
  for (;;) {
    const here = open.sort((a, b) => b.far - a.far || 0).pop()!;
    if (here.i === 0 || here.far === Infinity) return here.far;
    for (const next of open) {
      const far = here.far + gap(here.point, next.point);
      if (far >= next.far || !segmentCovered(sensors, here.point, next.point, loose)) continue;
      if (segmentInField(field, here.point, next.point)) next.far = far;
    }
  }
}

/** In the plane, Prim's algorithm on all pairs. In a field, the least radius of any event at which a path exists. */
export function bestCase(sensors: Point[], crossing: Crossing): number {
  const { from, to, field } = crossing;
  const floor = Math.max(toNetwork(sensors, from), toNetwork(sensors, to));
  if (!field) {
    const open = sensors.map((point) => ({ point, radius: gap(point, from) }));
    let best = Infinity;
    while (open.length > 0) {
      const { point, radius } = open.sort((a, b) => b.radius - a.radius).pop()!;
      best = Math.min(best, Math.max(radius, gap(point, to)));
      for (const next of open) next.radius = Math.min(next.radius, Math.max(radius, gap(point, next.point) / 2));
    }
    return best;
  }
  const events = pairs(sensors).flatMap(([u, v]) => [
    gap(u, v) / 2,
    ...sidesOf(field).flatMap(([p, q]) => {
      const t = (0.5 - along(u, v, p)) / (along(u, v, q) - along(u, v, p));
      return t >= 0 && t <= 1 ? gap(u, mix(p, q, t)) : [];
    }),
  ]);
  const atCorners = field.map((corner) => toNetwork(sensors, corner));
  const radii = [floor, ...[...events, ...atCorners].filter((radius) => radius > floor)].sort((a, b) => a - b);
  let [low, high] = [0, radii.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (shortestCovered(sensors, crossing, radii[middle]) < Infinity) high = middle;
    else low = middle + 1;
  }
  return radii[low];
}

/** The radius at which a cycle of disks and boundary first winds differently round the two ends. */
export function worstCase(sensors: Point[], { from, to, field }: Crossing): number {
  const ceiling = Math.min(toNetwork(sensors, from), toNetwork(sensors, to));
  const [s, t] = [from, to].map((end) => justInside(end, field));
  const sides = sidesOf(field);
  const places = [...sensors, ...(field ?? [])];
  // How far a segment turns round one end more than round the other. A cycle that separates them sums to 2π.
  const turnAbout = (o: Point, a: Point, b: Point) =>
    Math.atan2(cross(o, a, b), (a[0] - o[0]) * (b[0] - o[0]) + (a[1] - o[1]) * (b[1] - o[1]));
  const turn = (a: Point, b: Point) => turnAbout(s, a, b) - turnAbout(t, a, b);
  const links = [
    ...sides.map(([p, q], i) => [0, sensors.length + i, sensors.length + ((i + 1) % sides.length), turn(p, q)]),
    ...pairs([...sensors.keys()]).map(([i, j]) => [gap(places[i], places[j]) / 2, i, j, turn(places[i], places[j])]),
    ...sensors.flatMap((u, i) =>
      sides.map(([p, q], j) => {
        const touch = foot(p, q, u);
        return [gap(u, touch), i, sensors.length + j, turn(u, touch) + turn(touch, p)];
      }),
    ),
  ];
  const group = places.map((_, i) => i);
  const winding = places.map(() => 0);
  for (const [radius, i, j, angle] of links.filter(([r]) => r < ceiling - TINY).sort((a, b) => a[0] - b[0])) {
    const shift = winding[i] + angle - winding[j];
    const joined = group[j];
    if (group[i] === joined) {
      if (Math.abs(shift) > Math.PI) return radius;
      continue;
    }
    for (const k of group.keys()) if (group[k] === joined) [group[k], winding[k]] = [group[i], winding[k] + shift];
  }
  return ceiling;
}

/** An end on the boundary has no winding number, so it steps in. */
function justInside(end: Point, field?: readonly Point[]): Point {
  const touched = sidesOf(field).filter(([p, q]) => gap(end, foot(p, q, end)) < TINY);
  const step = field ? 1e-7 * Math.sign(signedArea(field)) : 0;
  return touched.reduce<Point>(
    ([x, y], [p, q]) => [x + (step * (p[1] - q[1])) / gap(p, q), y + (step * (q[0] - p[0])) / gap(p, q)],
    end,
  );
}
