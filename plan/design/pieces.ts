/** Cuts space into pieces and time into intervals. */
import { InputError } from "../../base/errors.js";
import type { Point } from "../../base/model.js";
import { blocks, type Obstacle } from "../../base/obstacles.js";
import { containsPoint, signedArea } from "../../base/polygon.js";
import type { Area, DesignProblem, Element, Piece, Position, Route, Span } from "./problem.js";
import { between, boxesMeet, boxOf, centreOf, distance, positionOf, turn } from "./space.js";

const MOST_ELEMENTS = 2_000_000;

function requireFew(count: number): void {
  if (count <= MOST_ELEMENTS) return;
  throw new InputError(`there would be over ${MOST_ELEMENTS} piece-intervals: raise pieceLength or interval`);
}

/** How many equal parts of at most `most` make up `length`. */
export function partsOf(length: number, most: number): number {
  const parts = Math.ceil((length / most) * (1 - 1e-12));
  requireFew(parts);
  return parts;
}

export function cutProblem(problem: DesignProblem): { pieces: Piece[]; elements: Element[] } {
  const { routes = [], areas = [], obstacles = [], pieceLength } = problem;
  const pieces: Piece[] = [];
  const elements: Element[] = [];
  for (const watched of [...routes, ...areas]) {
    const spans = intervalsOf(problem, watched.during);
    const shapes = "points" in watched ? cutRoute(watched, pieceLength) : cutArea(watched, pieceLength, obstacles);
    if (shapes.length === 0) throw new InputError(`"${watched.id}" has no length, or no area outside the obstacles`);
    requireFew(elements.length + shapes.length * spans.length);
    shapes.forEach((corners, index) => {
      for (const span of spans) elements.push({ piece: pieces.length, span });
      pieces.push({ of: watched.id, number: index + 1, corners });
    });
  }
  return { pieces, elements };
}

/** The times of use in order, with those that touch joined. */
export function windowsOf({ duration }: DesignProblem, during: readonly Span[] = [[0, duration]]): Span[] {
  const windows: Span[] = [];
  for (const [from, until] of during.toSorted((a, b) => a[0] - b[0])) {
    const last = windows.at(-1);
    if (last !== undefined && from <= last[1]) last[1] = Math.max(last[1], until);
    else windows.push([from, until]);
  }
  return windows;
}

/** Times of use, cut wherever an interval ends. */
export function intervalsOf(problem: DesignProblem, during?: readonly Span[]): Span[] {
  const { duration, interval = duration } = problem;
  const cuts = Array.from({ length: partsOf(duration, interval) }, (_, i) => Number((i * interval).toPrecision(14)));
  return windowsOf(problem, during).flatMap(([from, until]) => {
    const starts = [from, ...cuts.filter((cut) => cut > from && cut < until)];
    return starts.map((start, i): Span => [start, starts[i + 1] ?? until]);
  });
}

export function cutRoute({ points }: Route, pieceLength: number): Position[][] {
  return points.slice(1).flatMap((point, leg) => {
    const [from, to] = [positionOf(points[leg]), positionOf(point)];
    const parts = partsOf(distance(from, to), pieceLength);
    return Array.from({ length: parts }, (_, i) => [between(from, to, i / parts), between(from, to, (i + 1) / parts)]);
  });
}

type Edge = [Point, Point];

/** Grid cells, split along every wall and boundary that crosses them, so that each part is wholly in or out. */
function cutArea({ polygon, holes = [], z = 0 }: Area, side: number, obstacles: readonly Obstacle[]): Position[][] {
  const standing = obstacles.filter(({ height = Infinity }) => height > z);
  const leftOut = [...standing, ...holes.map((hole) => ({ polygon: hole }))];
  const edges = [polygon, ...leftOut.map((part) => part.polygon)].flatMap((ring) =>
    ring.map((corner, i): Edge => [corner, ring[(i + 1) % ring.length]]),
  );
  const [left, bottom, right, top] = boxOf(polygon);
  const [across, up] = [partsOf(right - left, side), partsOf(top - bottom, side)];
  requireFew(across * up);
  const corner = (i: number, j: number): Position => [
    left + ((right - left) * i) / across,
    bottom + ((top - bottom) * j) / up,
    z,
  ];
  const cells: Position[][] = [];
  for (let j = 0; j < up; j++) {
    const strip = boxOf([corner(0, j), corner(across, j + 1)]);
    const near = edges.filter((edge) => boxesMeet(strip, boxOf(edge)));
    for (let i = 0; i < across; i++) {
      const square = [corner(i, j), corner(i + 1, j), corner(i + 1, j + 1), corner(i, j + 1)];
      for (const cell of near.reduce((parts, edge) => parts.flatMap((part) => split(part, edge)), [square])) {
        const centre = centreOf(cell);
        if (containsPoint(polygon, [centre[0], centre[1]]) && !blocks(leftOut, centre, centre)) cells.push(cell);
      }
    }
  }
  return cells;
}

/** Square metres. A part this small is an artefact of rounding. */
const SLIVER = 1e-8;

function split(cell: Position[], edge: Edge): Position[][] {
  if (!boxesMeet(boxOf(cell), boxOf(edge))) return [cell];
  const sides = cell.map((corner) => turn(edge[0], edge[1], corner));
  const halves = [1, -1].map((sign) =>
    cell.flatMap((corner, i) => {
      const next = (i + 1) % cell.length;
      const kept = sign * sides[i] >= 0 ? [corner] : [];
      if (sides[i] * sides[next] < 0) kept.push(between(corner, cell[next], sides[i] / (sides[i] - sides[next])));
      return kept;
    }),
  );
  const whole = halves.some((half) => signedArea(half.map(([x, y]) => [x, y])) < SLIVER);
  return whole || sides.every((side) => side === 0) ? [cell] : halves;
}
