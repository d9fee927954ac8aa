import type { Point } from "../../base/model.js";
import {
  bearing,
  type Box,
  boxAround,
  type BoxSearch,
  distance,
  indexShapes,
  longerSide,
  withinTurn,
} from "./geometry.js";
import { CLOSE, type Outline } from "./outline.js";

/** A range of angles, measured counterclockwise from the start of a view. */
type Span = [low: number, high: number];

/** The directions to look in, and a strip at its edge that is hidden from some distance on. */
export interface View {
  from: Point;
  startBearing: number;
  angle: number;
  fringe?: { span: Span; hiddenBeyond: number };
}

/** Finds the bends that may be in sight. It looks twice as far each round, until screens fill the view. */
export class Lookout {
  private readonly bendsIn: BoxSearch;
  private readonly screensIn: BoxSearch;
  private readonly farthest: number;

  constructor(
    private readonly outline: Outline,
    private readonly radius: number,
    start: Point,
  ) {
    const points = outline.bends.map(({ point }) => point);
    this.bendsIn = indexShapes(points.map((point) => [point]));
    this.screensIn = indexShapes(outline.screens);
    this.farthest = 2 * longerSide(boxAround([start, ...points], radius));
  }

  /** Reports every bend in sight, and some that are not. One that is seen only by grazing another may be left out. */
  survey(view: View, report: (bend: number) => void): void {
    const { from, fringe } = view;
    const angleTo = (point: Point): number => withinTurn(bearing(from, point) - view.startBearing);
    let open: Span[] = [[0, view.angle]];
    for (let near = -1, far = 3 * this.radius; open.length > 0 && near < this.farthest; near = far, far *= 2) {
      const box = sectorBox(view, open[0][0], open.at(-1)![1], far, CLOSE * this.radius);
      for (const bend of this.bendsIn(box)) {
        const { point } = this.outline.bends[bend];
        const range = distance(from, point);
        if (range <= near || range > far) continue;
        const angle = angleTo(point);
        if (range < CLOSE * this.radius || open.some((span) => span[0] <= angle && angle <= span[1])) report(bend);
      }
      if (fringe && fringe.hiddenBeyond < far) open = without(open, ...fringe.span);
      for (const screen of this.screensIn(box)) {
        const [a, b] = this.outline.screens[screen];
        const range = Math.max(distance(from, a), distance(from, b));
        if (range <= near || range > far) continue;
        const cross = (a[0] - from[0]) * (b[1] - from[1]) - (a[1] - from[1]) * (b[0] - from[0]);
        if (Math.abs(cross) <= CLOSE * this.radius * distance(a, b)) continue;
        const [low, high] = cross > 0 ? [angleTo(a), angleTo(b)] : [angleTo(b), angleTo(a)];
        if (low <= high) open = without(open, low, high);
        else if (low - high > Math.PI / 2) open = without(without(open, low, Infinity), -Infinity, high);
      }
    }
  }
}

function without(spans: Span[], low: number, high: number): Span[] {
  const left: Span[] = [];
  for (const span of spans) {
    if (span[0] < low) left.push([span[0], Math.min(span[1], low)]);
    if (span[1] > high) left.push([Math.max(span[0], high), span[1]]);
  }
  return left;
}

function sectorBox({ from, startBearing }: View, low: number, high: number, range: number, margin: number): Box {
  const bearings = [startBearing + low, startBearing + high];
  const quarter = Math.PI / 2;
  for (let axis = Math.ceil(bearings[0] / quarter); axis * quarter < bearings[1]; axis++) bearings.push(axis * quarter);
  const rim = bearings.map((angle): Point => [from[0] + range * Math.cos(angle), from[1] + range * Math.sin(angle)]);
  return boxAround([from, ...rim], margin);
}
