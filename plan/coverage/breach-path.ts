import type { Point } from "../../base/model.js";
import { samePoint } from "../../base/polygon.js";
import { type Delaunay, FRAME_CORNERS } from "./delaunay.js";
import { Field } from "./field.js";
import { boxAround, cornersOf, distance, distanceToSegment, indexShapes, longerSide } from "./geometry.js";
import { Heap } from "./heap.js";
import { UNUSED } from "./mesh.js";
import { type Junction, Overlay, type Stretch } from "./overlay.js";

interface Visit {
  junction: Junction;
  length: number;
  previous?: Visit;
}

/** A short path that comes no closer than `clearance`, the worst-case distance, to any sensor. */
export function breachPath(mesh: Delaunay, from: Point, to: Point, clearance: number, field?: Field): Point[] {
  const sensors = mesh.points.filter((_, vertex) => vertex >= FRAME_CORNERS && mesh.leaving[vertex] !== UNUSED);
  const sensorsIn = indexShapes(sensors.map((sensor) => [sensor]));
  const rounding = 2 ** -48 * longerSide(boxAround([from, to, ...(field?.ring ?? [])], clearance));
  const isClear = (a: Point, b: Point): boolean =>
    sensorsIn(boxAround([a, b], clearance)).every((i) => distanceToSegment(a, b, sensors[i]) >= clearance - rounding) &&
    (field?.holdsSegment(a, b, rounding) ?? true);
  if (isClear(from, to)) return [from, to];

  // In the open plane, nothing is gained by going further out than the clearance.
  const within = field ?? new Field(cornersOf(boxAround([from, to, ...sensors], 1.25 * clearance)), from, to);
  const overlay = new Overlay(mesh, within);
  const stretches: Stretch[] = [];
  const keepWide = (laid: Stretch[]): void => {
    for (const stretch of laid) if (stretch.radius >= 0.999 * clearance - rounding) stretches.push(stretch);
  };
  for (let edge = 0; edge < mesh.edgeCount; edge++) keepWide(overlay.layEdge(edge));
  within.walls.forEach((_, wall) => keepWide(overlay.layWall(wall)));

  const [start, goal] = within.ends.map((corner) => overlay.corner(corner));
  for (let slack = rounding; slack <= 2 ** 32 * rounding; slack *= 16) {
    const wideEnough = stretches.filter(({ radius }) => radius >= clearance - slack);
    const route = shortestRoute(wideEnough, start, goal);
    if (route) return straighten(route, isClear);
  }
  throw new Error("no breach path achieves the worst-case distance");
}

/** Dijkstra's algorithm. */
function shortestRoute(stretches: readonly Stretch[], start: Junction, goal: Junction): Point[] | undefined {
  const unvisited = new Map<number, Junction[]>();
  const connect = (a: Junction, b: Junction): unknown => unvisited.get(a.key)?.push(b) ?? unvisited.set(a.key, [b]);
  for (const stretch of stretches) {
    connect(stretch.start, stretch.end);
    connect(stretch.end, stretch.start);
  }
  const frontier = new Heap<Visit>((a, b) => a.length < b.length);
  for (let visit: Visit | undefined = { junction: start, length: 0 }; visit; visit = frontier.pop()) {
    const { key, point } = visit.junction;
    if (key === goal.key) {
      const route: Point[] = [];
      for (let step: Visit | undefined = visit; step; step = step.previous) route.push(step.junction.point);
      return route.reverse();
    }
    for (const junction of unvisited.get(key) ?? []) {
      frontier.push({ junction, length: visit.length + distance(point, junction.point), previous: visit });
    }
    unvisited.delete(key);
  }
  return undefined;
}

/** Skips corners wherever the straight way is clear. Strides double and then halve, so long runs cost few tests. */
function straighten(route: readonly Point[], isClear: (a: Point, b: Point) => boolean): Point[] {
  const kept = [route[0]];
  for (let at = 0; at < route.length - 1;) {
    const here = route[at++];
    for (let stride = 1, growing = true; stride >= 1; stride *= growing ? 2 : 0.5) {
      if (at + stride < route.length && isClear(here, route[at + stride])) at += stride;
      else growing = false;
    }
    if (!samePoint(here, route[at])) kept.push(route[at]);
  }
  return kept;
}
