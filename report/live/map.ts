import type { Point } from "../../base/model.js";
import type { SiteDescription } from "../../io/station/api.js";
import { Camera } from "../page/camera.js";
import { PICK_PIXELS, placeWording, watchTheme } from "../page/controls.js";
import { byId } from "../page/dom.js";
import { type Drag, watchGestures } from "../page/gestures.js";
import { Legend } from "../page/legend.js";
import { legendOf, type LookName, rareLayersIn, shapesOf } from "./layers.js";
import { type Frame, Painter } from "./painter.js";
import { Plan } from "./plan.js";
import type { Rehearsal } from "./rehearsal.js";
import { isSelected, type Selection, type Thing } from "./sight.js";

const FINGER_PIXELS = 22;
/** Among nodes that are closer than this, a drag pans the map unless it starts on the selected one. */
const DRAGGING_PIXELS = 32;
const NUDGE_PIXELS = 12;
/** A target's mark that is nearer than this to the map's edge is cut by it. */
const EDGE_PIXELS = 14;
/** Marks that are this close lie on each other. */
const SAME_MARK_PIXELS = 3;

type Candidate = Thing & { pixels: number };

/** The first, which is the nearest, and those that lie on it. */
const pileOf = (found: readonly Candidate[]): Candidate[] =>
  found.filter(({ pixels }) => pixels - found[0].pixels < SAME_MARK_PIXELS);

/** The map: what it draws, and what a pointer does on it. */
export class LiveMap {
  readonly camera: Camera;
  readonly plan: Plan | undefined;
  private readonly legend: Legend<LookName>;
  private readonly painter: Painter;
  private frame: Frame | undefined;

  constructor(
    site: SiteDescription,
    private readonly rehearsal: Rehearsal,
    private readonly select: (selection: Selection) => void,
    redraw: () => void,
  ) {
    const [map, shapes, placeText] = [byId("map"), shapesOf(site), placeWording(site.origin)];
    const repaint = (): void => {
      this.painter.forget();
      this.legend.paint();
      redraw();
    };
    const camera = new Camera({ nodes: site.nodes.map((node) => ({ ...node, facts: {} })), targets: [], shapes });
    this.camera = camera;
    this.plan = site.plan && new Plan(site.plan, camera);
    this.legend = new Legend(legendOf(site), repaint);
    this.painter = new Painter(shapes, camera, this.legend.shown);
    camera.resize(map.clientWidth, map.clientHeight);
    watchTheme(repaint);
    watchGestures(map, camera, {
      moved: redraw,
      tapped: (pixel) => select(this.pick(pixel)),
      grabbed: (pixel, byFinger) => this.grab(pixel, byFinger ? FINGER_PIXELS : PICK_PIXELS),
      hovered: (pixel) => {
        map.style.cursor = this.grab(pixel, PICK_PIXELS) ? "move" : this.pick(pixel) ? "pointer" : "";
        byId("pointer").textContent = placeText(camera.toMetres(pixel));
      },
    });
  }

  show(frame: Frame): void {
    if (frame.sight !== this.frame?.sight) for (const name of rareLayersIn(frame.sight)) this.legend.list(name);
    // The map must not slide away under a drag.
    if (!this.rehearsal.dragging) this.keepTargetsInView(frame);
    this.frame = frame;
    this.plan?.paint(this.legend.shown.has("plan"));
    this.painter.paint(frame);
  }

  bringIntoView(place: Point | undefined): void {
    if (place && !this.camera.sees(place, -PICK_PIXELS)) this.camera.lookAt(place);
  }

  /** Moves the selection a step in a rehearsal's world. */
  nudge(east: number, north: number): void {
    const thing = this.frame?.truth.find(({ selected }) => selected);
    if (!thing) return;
    const metres = NUDGE_PIXELS / this.camera.pixelsPerMetre;
    // The next key may come before the next frame.
    thing.place = [thing.place[0] + east * metres, thing.place[1] + north * metres];
    this.rehearsal.move(thing, thing.place);
  }

  /** Only those that a node could sense: a wild fix or a distant walker must not shrink the site to a dot. */
  private keepTargetsInView({ sight, truth }: Frame): void {
    for (const { place } of [...sight.present, ...truth.filter(({ kind }) => kind === "target")])
      if (place && !this.camera.sees(place, -EDGE_PIXELS) && sight.inRange(place)) this.camera.makeRoomFor(place);
  }

  /** The nearest first. */
  private near(pixel: Point, reach: number): Candidate[] {
    if (!this.frame) return [];
    const { sight, truth } = this.frame;
    const found: Candidate[] = [];
    const consider = (kind: Thing["kind"], id: string, place: Point | undefined): void => {
      const pixels = place ? this.camera.pixelsBetween(place, pixel) : Infinity;
      if (pixels < reach) found.push({ kind, id, pixels });
    };
    for (const { id, place } of sight.present) consider("target", id, place);
    for (const { id, place } of sight.nodes.values()) consider("node", id, place);
    if (this.legend.shown.has("truth")) for (const { kind, id, place } of truth) consider(kind, id, place);
    return found.sort((a, b) => a.pixels - b.pixels);
  }

  /** A second tap on marks that lie on each other gives the other one. */
  private pick(pixel: Point): Selection {
    const found = this.near(pixel, PICK_PIXELS);
    return pileOf(found).find((thing) => !isSelected(this.frame!.selection, thing)) ?? found[0];
  }

  private grab(pixel: Point, reach: number): Drag | undefined {
    const { camera, rehearsal, frame } = this;
    if (!frame || !this.legend.shown.has("truth")) return undefined;
    const nodeReach = camera.spacingPixels < DRAGGING_PIXELS ? 0 : camera.spacingPixels / 4;
    const movable = this.near(pixel, reach).filter(
      (one) =>
        (one.kind === "target" || one.pixels < nodeReach || isSelected(frame.selection, one)) &&
        frame.truth.some((real) => isSelected(real, one)),
    );
    const thing = pileOf(movable).find((one) => isSelected(frame.selection, one)) ?? movable[0];
    return (
      thing && {
        moveTo: (to) => {
          if (!isSelected(this.frame!.selection, thing)) this.select(thing);
          rehearsal.drag(thing, camera.toMetres(to));
        },
        drop: () => rehearsal.drop(),
      }
    );
  }
}
