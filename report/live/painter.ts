import type { Point } from "../../base/model.js";
import type { Camera } from "../page/camera.js";
import { type Label, LABEL_GAP, type Pen } from "../page/pen.js";
import { Sheets } from "../page/sheets.js";
import type { Shape } from "../scene.js";
import { type LookName, LOOKS } from "./layers.js";
import type { TrueThing } from "./rehearsal.js";
import { placeOf, type SeenNode, type Selection, type Sight, type Thing } from "./sight.js";

export interface Frame {
  sight: Sight;
  selection: Selection;
  /** The selected target's whole track. */
  visits: readonly Point[][];
  truth: readonly TrueThing[];
  /** A rehearsal's targets that are not on the site. */
  absent: readonly Thing[];
}

/** A true place that is nearer than this to the station's needs no name of its own. */
const SAME_PLACE_PIXELS = 30;
/** Routes that would ink more of the map than this are drawn more faintly. */
const ROUTE_SHARE = 0.06;

/** Paints the station's map. The ranges and the ground are kept until what they show has changed. */
export class Painter {
  private readonly sheets: Sheets;
  private painted = { ranges: "", ground: "" };

  constructor(
    private readonly shapes: readonly Shape[],
    private readonly camera: Camera,
    private readonly shown: ReadonlySet<LookName>,
  ) {
    this.sheets = new Sheets(camera);
  }

  /** After a change of theme or of layers. */
  forget(): void {
    this.painted = { ranges: "", ground: "" };
  }

  paint(frame: Frame): void {
    const { sheets, shown, camera } = this;
    const { sight } = frame;
    const nodes = [...sight.nodes.values()];
    const awake = shown.has("ranges") ? nodes.filter(({ condition }) => condition === "awake") : [];
    const ranges = `${camera.revision} ${awake.map(({ place, range }) => [place, range])}`;
    const ground = `${camera.revision} ${nodes.map((node) => [node.place, node.condition, node.overdue, node.lowBattery, node.state?.parent])}`;
    if (ranges !== this.painted.ranges) sheets.paintRanges(awake.map(({ place, range }) => [place, range]));
    if (ground !== this.painted.ground) this.paintGround(sight, nodes);
    this.painted = { ranges, ground };
    sheets.actors.clear();
    this.paintCoverage(sight);
    this.paintSelection(frame);
    if (shown.has("truth")) this.paintTruth(frame);
    this.paintTargets(sight);
    if (shown.has("names")) this.paintNames(frame, nodes);
  }

  private get targetPixels(): number {
    return Math.max(7, this.sheets.nodePixels + 3);
  }

  private mark(pen: Pen, name: LookName, size: number, things: readonly { place?: Point }[]): void {
    const look = LOOKS[name];
    const places = things.flatMap(({ place }) => (place ? [place] : []));
    if (this.shown.has(name) && "glyph" in look) pen.glyphs(look.glyph, places, size, look.ink);
  }

  private paintGround(sight: Sight, nodes: readonly SeenNode[]): void {
    const { sheets, shown, camera } = this;
    const { ground, nodePixels } = sheets;
    sheets.paintGrid();
    const routes = nodes.flatMap((node) => {
      const parent = node.condition !== "silent" && sight.parentOf(node);
      return parent ? [[node.place, parent.place]] : [];
    });
    const metres = routes.reduce((sum, [from, to]) => sum + Math.hypot(to[0] - from[0], to[1] - from[1]), 0);
    const crowding = (metres * camera.pixelsPerMetre) / (ROUTE_SHARE * camera.width * camera.height);
    const alpha = LOOKS.routes.ink.alpha / Math.min(3, Math.max(1, crowding));
    if (shown.has("routes")) ground.lines(routes, { ...LOOKS.routes.ink, alpha });
    for (const shape of this.shapes)
      if (shape.kind === "place" || shown.has(shape.kind as LookName)) sheets.paintShape(ground, shape);
    const sizes = {
      unheard: 0.85 * nodePixels,
      heard: 0.85 * nodePixels,
      asleep: 0.85 * nodePixels,
      awake: nodePixels,
      // Trouble must stand out among a thousand dots.
      silent: Math.max(3.5, nodePixels),
    };
    for (const [name, size] of Object.entries(sizes)) {
      const own = nodes.filter(({ condition, overdue }) => (overdue ? "silent" : condition) === name);
      this.mark(ground, name as LookName, size, own);
    }
    const [low, gateways] = [nodes.filter(({ lowBattery }) => lowBattery), nodes.filter(({ gateway }) => gateway)];
    this.mark(ground, "battery", nodePixels + 3, low);
    this.mark(ground, "gateway", nodePixels + 4, gateways);
  }

  private paintCoverage({ picture, alerts }: Sight): void {
    const { actors } = this.sheets;
    for (const name of ["support", "breach"] as const) {
      const path = picture.coverage?.[`${name}Path`];
      if (path && this.shown.has(name)) actors.lines([path], LOOKS[name].ink);
    }
    const holes = alerts.filter(({ kind }) => kind === "hole").map((alert) => ({ place: placeOf(alert) }));
    this.mark(actors, "hole", 6, holes);
  }

  private paintSelection({ sight, selection, visits, truth }: Frame): void {
    if (!selection) return;
    const { sheets } = this;
    const route = selection.kind === "node" ? sight.routeFrom(selection.id) : [];
    sheets.actors.lines([route.map(({ place }) => place)], { stroke: "node", width: 2.5, alpha: 0.8 });
    sheets.actors.lines(visits, { stroke: "target", width: 1.25, alpha: 0.55 });
    const place = sight.placeOf(selection) ?? truth.find(({ selected }) => selected)?.place;
    if (place) sheets.paintSelected(place, route[0]?.range);
  }

  private paintTargets({ present, trails }: Sight): void {
    const { shown, targetPixels } = this;
    const { actors, nodePixels } = this.sheets;
    const located = present.filter((target) => target.located);
    if (shown.has("holders")) {
      const ties = present.flatMap(({ place, holderPlaces }) => holderPlaces.map((holder) => [place!, holder]));
      actors.lines(ties, LOOKS.holders.ink);
      const holders = ties.map(([, holder]) => holder);
      actors.glyphs("disk", holders, nodePixels + 2.5, LOOKS.holders.ink);
    }
    if (shown.has("targets")) {
      const doubts = located.map(({ place, fix }) => [place!, fix!.uncertainty] as const);
      const lines = located.map(({ id }) => trails.of(id));
      actors.lines(lines, { stroke: "target", width: 3.5, alpha: 0.28 });
      actors.circles(doubts, { fill: "target", alpha: 0.15 });
      actors.circles(doubts, { stroke: "target", dash: [3, 3] });
    }
    this.mark(actors, "targets", targetPixels, located);
    // It is large and hollow, as it often lies on its one holder.
    const unlocated = present.filter((target) => !target.located);
    this.mark(actors, "unlocated", targetPixels + 5, unlocated);
  }

  /** How far it is from where the station shows it, if it does. */
  private pixelsOff(thing: TrueThing, sight: Sight): number {
    const seen = thing.kind === "node" || sight.targets.get(thing.id)?.present ? sight.placeOf(thing) : undefined;
    return seen
      ? Math.hypot(seen[0] - thing.place[0], seen[1] - thing.place[1]) * this.camera.pixelsPerMetre
      : Infinity;
  }

  private paintTruth({ sight, truth }: Frame): void {
    const { actors, nodePixels } = this.sheets;
    const { ink } = LOOKS.truth;
    const placesOf = (wanted: (thing: TrueThing) => boolean): Point[] => truth.filter(wanted).map(({ place }) => place);
    // A survey is never exact, and a mark for an error that is too small to see would only hide the node.
    const apart = (node: TrueThing): boolean => node.moved && this.pixelsOff(node, sight) > nodePixels;
    const displaced = placesOf((node) => node.alive && apart(node));
    // Once the station has noticed, its own cross says as much.
    const killed = placesOf((node) => !node.alive && (apart(node) || !sight.nodes.get(node.id)!.overdue));
    const ties = truth.filter(apart).map((node) => [sight.placeOf(node)!, node.place]);
    actors.lines(ties, { ...ink, width: 1.25, dash: [4, 3] });
    actors.glyphs("disk", displaced, Math.max(3, nodePixels), { fill: "truth" });
    actors.glyphs("cross", killed, nodePixels + 3, ink);
    const targets = placesOf(({ kind }) => kind === "target");
    actors.glyphs("disk", targets, this.targetPixels + 2.5, ink);
    actors.glyphs("disk", targets, 1.75, { fill: "truth" });
  }

  private paintNames({ sight, truth }: Frame, nodes: readonly SeenNode[]): void {
    const { shown, sheets } = this;
    const targets = sight.present.filter(({ place, located }) => place && shown.has(located ? "targets" : "unlocated"));
    const apart = truth.filter((thing) => this.pixelsOff(thing, sight) > SAME_PLACE_PIXELS);
    const groups = [
      targets.map(({ id, place }): Label => [id, place!, "target"]),
      shown.has("truth") ? apart.map(({ id, place }): Label => [id, place, "truth"]) : [],
      this.shapes.flatMap(({ name, points }): Label[] => (name ? [[name, points[0], "ink"]] : [])),
    ];
    const named = (): Label[] => nodes.map(({ id, place }) => [id, place, "muted"]);
    sheets.paintNames(groups, named, Math.max(this.targetPixels - 1, sheets.nodePixels) + LABEL_GAP);
  }
}
