import type { Point } from "../../base/model.js";
import { roundStep } from "../chart.js";
import type { Shape } from "../scene.js";
import type { Camera } from "./camera.js";
import { byId } from "./dom.js";
import { LAYERS } from "./layers.js";
import { type Label, LABEL_GAP, Pen } from "./pen.js";

const MOST_NAMES = 150;
/** Nodes are named once they are this many pixels apart. */
const NAMING_PIXELS = 44;
/** Discs that add up to more pixels than this are painted coarsely, so that the map keeps its pace. */
const RANGE_PIXELS = 4e6;

/** The map's three canvases, and what every page draws on them in the same way. */
export class Sheets {
  /** For what seldom changes. */
  readonly ground: Pen;
  /** For what changes in each frame. */
  readonly actors: Pen;
  private readonly ranges: Pen;

  constructor(private readonly camera: Camera) {
    [this.ranges, this.ground, this.actors] = ["ranges", "ground", "actors"].map((id) => new Pen(byId(id), camera));
  }

  get nodePixels(): number {
    return Math.min(5, Math.max(1.25, this.camera.spacingPixels / 6));
  }

  paintRanges(all: readonly (readonly [centre: Point, metres: number])[]): void {
    const { camera } = this;
    const disks = all.filter(([centre, range]) => camera.sees(centre, range * camera.pixelsPerMetre));
    const mapPixels = camera.width * camera.height;
    const pixels = disks.reduce(
      (sum, [, r]) => sum + Math.min(mapPixels, Math.PI * (r * camera.pixelsPerMetre) ** 2),
      1,
    );
    this.ranges.clear(Math.min(devicePixelRatio, Math.max(0.2, Math.sqrt(RANGE_PIXELS / pixels))));
    // Where disks lie deep, each is fainter, and depth still shows.
    this.ranges.circles(disks, { fill: "node", alpha: Math.max(0.12, Math.min(0.4, mapPixels / pixels)) });
  }

  /** Clears the ground. One square of the grid is as wide as the scale bar. */
  paintGrid(): void {
    const { camera } = this;
    const step = roundStep(70 / camera.pixelsPerMetre);
    const [[west, north], [east, south]] = [camera.toMetres([0, 0]), camera.toMetres([camera.width, camera.height])];
    const marks = (low: number, high: number): number[] =>
      Array.from({ length: (high - low) / step + 1 }, (_, i) => (Math.ceil(low / step) + i) * step);
    const upright = marks(west, east).map((x) => [south, north].map((y): Point => [x, y]));
    const level = marks(south, north).map((y) => [west, east].map((x): Point => [x, y]));
    this.ground.clear();
    this.ground.lines([...upright, ...level], { stroke: "ink", alpha: 0.06 });
    byId("scale").style.width = `${step * camera.pixelsPerMetre}px`;
    byId("scale").textContent = step >= 1000 ? `${step / 1000} km` : `${Number(step.toPrecision(1))} m`;
  }

  paintShape(pen: Pen, { kind, form, points, radius }: Shape): void {
    const { ink } = LAYERS[kind];
    if (form === "circle") pen.circles([[points[0], radius!]], ink);
    else if (form !== "points") pen.lines([points], ink, form === "polygon");
    else pen.glyphs("triangle", points, 5, { fill: "stroke" in ink ? ink.stroke : ink.fill, stroke: "map" });
  }

  /** Rings what is selected, and outlines its range if it has one. */
  paintSelected(place: Point, range = 0): void {
    this.actors.circles([[place, range]], { stroke: "node", width: 1.5, dash: [5, 4] });
    this.actors.glyphs("disk", [place], this.nodePixels + 7, { stroke: "ink", width: 2 });
  }

  /** The first of the groups has the first choice of room, and the nodes the last. */
  paintNames(groups: readonly (readonly Label[])[], nodes: () => Label[], offset = this.nodePixels + LABEL_GAP): void {
    const { camera } = this;
    const inView = (group: readonly Label[]): Label[] => {
      const seen = group.filter(([, place]) => camera.sees(place, 0));
      return seen.length <= MOST_NAMES ? seen : [];
    };
    // Among crowded nodes no place is free, and a target's name matters more than the dots under it.
    const named = camera.spacingPixels >= NAMING_PIXELS ? inView(nodes()) : [];
    const marks = named.map(([, place]) => place);
    this.actors.labels([...groups.flatMap(inView), ...named], marks, offset);
  }
}
