import type { Point } from "../../base/model.js";
import type { Camera } from "./camera.js";

/** Each is a custom property of style.css. */
export type Colour = string;

export interface Ink {
  stroke?: Colour;
  fill?: Colour;
  width?: number;
  dash?: number[];
  alpha?: number;
}

export type Glyph = "disk" | "square" | "diamond" | "triangle" | "cross" | "plus";

export type Label = readonly [name: string, place: Point, colour: Colour];
type Box = [left: number, top: number, right: number, bottom: number];

/** Between a mark and its name. */
export const LABEL_GAP = 4;
const LABEL_HEIGHT = 11;
/** A canvas fills many short paths much sooner than one long one. */
const BATCH = 48;

/** Draws on one of the map's canvases. Places are in metres, and sizes in pixels. */
export class Pen {
  private readonly context: CanvasRenderingContext2D;
  private colours = new Map<Colour, string>();

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly camera: Camera,
  ) {
    this.context = canvas.getContext("2d")!;
  }

  clear(density = devicePixelRatio): void {
    const { canvas, camera, context } = this;
    const [width, height] = [Math.round(camera.width * density), Math.round(camera.height * density)];
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    context.setTransform(density, 0, 0, density, 0, 0);
    context.clearRect(0, 0, camera.width + 1, camera.height + 1);
    context.lineJoin = "round";
    context.font = "12px system-ui, sans-serif";
    this.colours.clear();
  }

  lines(lines: readonly (readonly Point[])[], ink: Ink, closed = false): void {
    const { context, camera } = this;
    this.draw(lines, ink, closed ? Infinity : BATCH, (points) => {
      points.forEach(([x, y], i) => context[i === 0 ? "moveTo" : "lineTo"](camera.x(x), camera.y(y)));
      if (closed) context.closePath();
    });
  }

  /** Each is drawn alone, so that see-through ones add up where they overlap. */
  circles(circles: readonly (readonly [centre: Point, metres: number])[], ink: Ink): void {
    const { context, camera } = this;
    const seen = circles.filter(([centre, metres]) => camera.sees(centre, metres * camera.pixelsPerMetre));
    this.draw(seen, ink, 1, ([[x, y], metres]) =>
      context.arc(camera.x(x), camera.y(y), metres * camera.pixelsPerMetre, 0, 2 * Math.PI),
    );
  }

  glyphs(glyph: Glyph, places: readonly Point[], size: number, ink: Ink): void {
    const { context, camera } = this;
    const seen = places.filter((place) => camera.sees(place, size));
    this.draw(seen, ink, 1, ([x, y]) => outline(context, glyph, camera.x(x), camera.y(y), size));
  }

  image(image: CanvasImageSource, [[west, south], [east, north]]: readonly [Point, Point]): void {
    const { context, camera } = this;
    const [left, top] = [camera.x(west), camera.y(north)];
    context.drawImage(image, left, top, camera.x(east) - left, camera.y(south) - top);
  }

  /** Writes each name at the first corner of its place where no mark and no earlier name is in the way. */
  labels(labels: readonly Label[], marks: readonly Point[], offset: number): void {
    const { context, camera } = this;
    const taken = marks.map(([x, y]): Box => {
      const [left, top, reach] = [camera.x(x), camera.y(y), offset - LABEL_GAP];
      return [left - reach, top - reach, left + reach, top + reach];
    });
    const isFree = (box: Box): boolean =>
      box[0] >= 0 &&
      box[2] <= camera.width &&
      !taken.some((other) => box[0] < other[2] && other[0] < box[2] && box[1] < other[3] && other[1] < box[3]);
    this.take({ stroke: "map", width: 3 });
    for (const [name, [x, y], colour] of labels) {
      const text = name.length > 24 ? `${name.slice(0, 23)}…` : name;
      const { width } = context.measureText(text);
      const lefts = [camera.x(x) + offset, camera.x(x) - offset - width];
      const tops = [camera.y(y) - offset + 3 - LABEL_HEIGHT, camera.y(y) + offset - 3];
      const box = lefts
        .flatMap((left) => tops.map((top): Box => [left, top, left + width + 3, top + LABEL_HEIGHT]))
        .find(isFree);
      if (!box) continue;
      taken.push(box);
      context.fillStyle = this.colour(colour);
      context.strokeText(text, box[0], box[3] - 1);
      context.fillText(text, box[0], box[3] - 1);
    }
  }

  private draw<Item>(items: readonly Item[], ink: Ink, batch: number, trace: (item: Item) => void): void {
    const { context } = this;
    this.take(ink);
    for (let first = 0; first < items.length; first += batch) {
      context.beginPath();
      for (let i = first; i < Math.min(items.length, first + batch); i++) trace(items[i]);
      if (ink.fill) context.fill("evenodd");
      if (ink.stroke) context.stroke();
    }
  }

  private take({ stroke, fill, width = 1, dash = [], alpha = 1 }: Ink): void {
    const { context } = this;
    if (stroke) context.strokeStyle = this.colour(stroke);
    if (fill) context.fillStyle = this.colour(fill);
    context.lineWidth = width;
    context.globalAlpha = alpha;
    context.setLineDash(dash);
  }

  private colour(name: Colour): string {
    if (!this.colours.has(name)) this.colours.set(name, getComputedStyle(this.canvas).getPropertyValue(`--${name}`));
    return this.colours.get(name)!;
  }
}

/** Strokes of each glyph, as x, y pairs in units of its size. */
const STROKES: Record<Exclude<Glyph, "disk">, number[][]> = {
  square: [[-1, -1, 1, -1, 1, 1, -1, 1]],
  diamond: [[0, -1, 1, 0, 0, 1, -1, 0]],
  triangle: [[0, -1.1, 1, 0.8, -1, 0.8]],
  cross: [
    [-1, -1, 1, 1],
    [-1, 1, 1, -1],
  ],
  plus: [
    [-1, 0, 1, 0],
    [0, -1, 0, 1],
  ],
};

function outline(path: CanvasPath, glyph: Glyph, left: number, top: number, size: number): void {
  if (glyph === "disk") return path.arc(left, top, size, 0, 2 * Math.PI);
  for (const stroke of STROKES[glyph]) {
    for (let i = 0; i < stroke.length; i += 2) {
      path[i === 0 ? "moveTo" : "lineTo"](left + size * stroke[i], top + size * stroke[i + 1]);
    }
    path.closePath();
  }
}
