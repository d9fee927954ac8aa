import type { Point } from "../../base/model.js";
import type { Scene } from "../scene.js";

type Extent = Pick<Scene, "nodes" | "targets" | "shapes">;

/** Across and up. The buttons stand in the first, unless the map is so small that it would take too much. */
const MARGIN_PIXELS = [56, 26];
const MOST_MARGIN_SHARE = 1 / 12;
const [LEAST_ZOOM, MOST_ZOOM] = [1 / 16, 1e5];

/** Corners of the box around all that the scene draws. */
function boxOf({ nodes, targets, shapes }: Extent): [Point, Point] {
  const [low, high]: Point[] = [
    [Infinity, Infinity],
    [-Infinity, -Infinity],
  ];
  const include = (x: number, y: number, reach = 0): void => {
    [low[0], low[1]] = [Math.min(low[0], x - reach), Math.min(low[1], y - reach)];
    [high[0], high[1]] = [Math.max(high[0], x + reach), Math.max(high[1], y + reach)];
  };
  for (const { x, y } of nodes) include(x, y);
  for (const { path = [] } of [...nodes, ...targets]) for (const [, x, y] of path) include(x, y);
  for (const { points, radius } of shapes) for (const [x, y] of points) include(x, y, radius);
  if (low[0] > high[0]) include(0, 0);
  // Some of each range is shown too, but a long one must not shrink the nodes to a dot.
  const size = Math.max(high[0] - low[0], high[1] - low[1]);
  for (const { x, y, range = 0 } of nodes) include(x, y, size > 0 ? Math.min(range, size / 16) : range || 1);
  return [low, high];
}

/** Maps metres, with north up, to the map's pixels. */
export class Camera {
  width = 1;
  height = 1;
  pixelsPerMetre = 1;
  centre: Point = [0, 0];
  /** Rises at each change, so that what was painted can be kept until then. */
  revision = 0;
  /** The usual distance between neighbouring nodes. */
  private readonly spacing: number;
  private readonly box: [Point, Point];
  private fitted = true;

  constructor(scene: Extent) {
    const [low, high] = (this.box = boxOf(scene));
    const [across, up, count] = [high[0] - low[0], high[1] - low[1], scene.nodes.length + 1];
    this.spacing = Math.max(Math.sqrt((across * up) / count), Math.max(across, up) / count) || 1;
  }

  get spacingPixels(): number {
    return this.spacing * this.pixelsPerMetre;
  }

  x(metres: number): number {
    return this.width / 2 + (metres - this.centre[0]) * this.pixelsPerMetre;
  }

  y(metres: number): number {
    return this.height / 2 - (metres - this.centre[1]) * this.pixelsPerMetre;
  }

  toMetres([left, top]: Point): Point {
    const { centre, width, height, pixelsPerMetre } = this;
    return [centre[0] + (left - width / 2) / pixelsPerMetre, centre[1] - (top - height / 2) / pixelsPerMetre];
  }

  /** How many pixels a place is from a pixel. */
  pixelsBetween([x, y]: Point, [left, top]: Point): number {
    return Math.hypot(this.x(x) - left, this.y(y) - top);
  }

  /** Whether any of a disk of this many pixels is on the map. */
  sees([x, y]: Point, pixels: number): boolean {
    const [left, top] = [this.x(x), this.y(y)];
    return left > -pixels && top > -pixels && left < this.width + pixels && top < this.height + pixels;
  }

  resize(width: number, height: number): void {
    [this.width, this.height] = [width, height];
    if (this.fitted) this.fit();
    else this.revision++;
  }

  fit(): void {
    const [low, high] = this.box;
    this.pixelsPerMetre = this.fittingScale();
    this.lookAt([(low[0] + high[0]) / 2, (low[1] + high[1]) / 2]);
    this.fitted = true;
  }

  /** A map that is fitted widens for good to take in the place. One that the user has moved stays as it is. */
  makeRoomFor(place: Point): void {
    if (!this.fitted) return;
    const [low, high] = this.box;
    for (const axis of [0, 1])
      [low[axis], high[axis]] = [Math.min(low[axis], place[axis]), Math.max(high[axis], place[axis])];
    this.fit();
  }

  lookAt(place: Point): void {
    this.centre = place;
    this.fitted = false;
    this.revision++;
  }

  pan(right: number, down: number): void {
    this.lookAt(this.toMetres([this.width / 2 - right, this.height / 2 - down]));
  }

  /** What is under the pixel `about` stays there. */
  zoom(factor: number, about: Point = [this.width / 2, this.height / 2]): void {
    const [x, y] = this.toMetres(about);
    const fitting = this.fittingScale();
    this.pixelsPerMetre = Math.min(MOST_ZOOM * fitting, Math.max(LEAST_ZOOM * fitting, factor * this.pixelsPerMetre));
    this.pan(about[0] - this.x(x), about[1] - this.y(y));
  }

  private fittingScale(): number {
    const [low, high] = this.box;
    const scales = [this.width, this.height].map(
      (pixels, axis) =>
        Math.max(1, pixels - 2 * Math.min(MARGIN_PIXELS[axis], MOST_MARGIN_SHARE * pixels)) / (high[axis] - low[axis]),
    );
    return Math.min(...scales) < Infinity ? Math.min(...scales) : 20;
  }
}
