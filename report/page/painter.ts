import type { Point, Waypoint } from "../../base/model.js";
import { NodeState } from "../../base/replay.js";
import type { Scene } from "../scene.js";
import type { Camera } from "./camera.js";
import { type LayerName, LAYERS } from "./layers.js";
import { indexAt, type Moment, placeAt, rowAt } from "./moment.js";
import type { Label } from "./pen.js";
import { Sheets } from "./sheets.js";

export type Selection = { kind: "node" | "target"; index: number } | undefined;

/** Shares of the timeline. */
const TRAIL = 1 / 60;
const PULSE = 1 / 1500;

const pointsOf = (path: readonly Waypoint[]): Point[] => path.map(([, x, y]) => [x, y]);

/** Paints the map on three canvases, each only when what it shows has changed. */
export class Painter {
  private readonly sheets: Sheets;
  private last: { moment: Moment; revision: number } | undefined;
  private readonly duration: number;

  constructor(
    private readonly scene: Scene,
    private readonly camera: Camera,
    private readonly shown: ReadonlySet<LayerName>,
  ) {
    this.sheets = new Sheets(camera);
    this.duration = scene.timeline ? scene.timeline.until - scene.timeline.from : 0;
  }

  /** After a change of theme or of layers. */
  forget(): void {
    this.last = undefined;
  }

  paint(moment: Moment, selection: Selection): void {
    const { last, camera, sheets, shown } = this;
    const kept = last?.revision === camera.revision && moment.sameNodesAs(last.moment);
    if (!kept) this.paintRanges(moment);
    if (!kept || moment.hops.some((hop, i) => hop !== last.moment.hops[i])) this.paintGround(moment);
    this.last = { moment, revision: camera.revision };
    sheets.actors.clear();
    for (const shape of moment.shapes)
      if (shape.during && shown.has(shape.kind)) sheets.paintShape(sheets.actors, shape);
    this.paintSelection(moment, selection);
    this.paintFrames(moment);
    this.paintTargets(moment);
    this.paintNames(moment);
  }

  private paintRanges({ places, states }: Moment): void {
    const disks = this.scene.nodes.flatMap(({ range }, i) =>
      range && states[i] === NodeState.sensing ? [[places[i], range] as const] : [],
    );
    this.sheets.paintRanges(this.shown.has("ranges") ? disks : []);
  }

  private paintGround({ places, states, hops }: Moment): void {
    const { scene, shown, camera } = this;
    const { ground: pen, nodePixels } = this.sheets;
    this.sheets.paintGrid();
    const powered = (node: number): boolean => states[node] === NodeState.sensing || states[node] === NodeState.asleep;
    const joining = (ends: (node: number) => readonly number[]): Point[][] =>
      places.flatMap((place, node) =>
        powered(node) && camera.sees(place, camera.width)
          ? ends(node)
              .filter(powered)
              .map((other) => [place, places[other]])
          : [],
      );
    const lines: Partial<Record<LayerName, () => Point[][]>> = {
      links: () =>
        joining(
          (node) =>
            scene.nodes[node].heard?.filter((other) => other > node || !scene.nodes[other].heard?.includes(node)) ?? [],
        ),
      hops: () => joining((node) => [hops[node]]),
      paths: () => scene.targets.map(({ path }) => pointsOf(path)),
      moves: () => scene.nodes.flatMap(({ path }) => (path ? [pointsOf(path)] : [])),
    };
    for (const name of Object.keys(lines) as LayerName[])
      if (shown.has(name)) pen.lines(lines[name]!(), LAYERS[name].ink);
    for (const shape of scene.shapes) if (!shape.during && shown.has(shape.kind)) this.sheets.paintShape(pen, shape);
    if (shown.has("moves")) {
      const starts = scene.nodes.flatMap(({ path }) => (path ? pointsOf([path[0]]) : []));
      pen.glyphs("disk", starts, 0.45 * nodePixels, { fill: "node", alpha: 0.55 });
    }
    for (const name of ["off", "asleep", "dead", "sensing"] as const) {
      const { glyph, ink } = LAYERS[name];
      const size = name === "sensing" ? nodePixels : 0.85 * nodePixels;
      if (shown.has(name))
        pen.glyphs(
          glyph,
          places.filter((_, i) => states[i] === NodeState[name]),
          size,
          ink,
        );
    }
    for (const role of ["gateway", "hostile"] as const) {
      const { glyph, ink } = LAYERS[role];
      if (shown.has(role))
        pen.glyphs(
          glyph,
          places.filter((_, i) => scene.nodes[i].role === role),
          nodePixels + 4,
          ink,
        );
    }
  }

  private paintFrames({ t, places }: Moment): void {
    if (!this.shown.has("frames")) return;
    const sending = places.filter((_, node) => {
      const { sends = [] } = this.scene.nodes[node];
      return t - sends[indexAt(sends.length, (i) => sends[i], t)] < PULSE * this.duration;
    });
    this.sheets.actors.glyphs("disk", sending, this.sheets.nodePixels + 6, LAYERS.frames.ink);
  }

  private paintTargets({ t, places, targets }: Moment): void {
    const { shown, scene } = this;
    const { actors: pen, nodePixels } = this.sheets;
    const since = t - TRAIL * this.duration;
    const placed = targets.filter(({ place }) => place);
    if (shown.has("targets")) {
      const trails = placed.map(({ target: { path }, place }) => [
        placeAt(path, since),
        ...pointsOf(path.slice(rowAt(path, since) + 1, rowAt(path, t) + 1)),
        place!,
      ]);
      pen.lines(trails, { stroke: "target", width: 3.5, alpha: 0.25 });
    }
    if (shown.has("trackers")) {
      const { ink } = LAYERS.trackers;
      pen.lines(
        placed.flatMap(({ place, trackers }) => trackers.map((node) => [place!, places[node]])),
        ink,
      );
      pen.glyphs(
        "disk",
        targets.flatMap(({ trackers }) => trackers.map((node) => places[node])),
        nodePixels + 2.5,
        ink,
      );
    }
    for (const name of ["untracked", "targets"] as const) {
      const own = placed.filter(
        ({ trackers }) => (trackers.length === 0 && scene.policies.length > 0) === (name === "untracked"),
      );
      if (shown.has(name))
        pen.glyphs(
          "diamond",
          own.map(({ place }) => place!),
          Math.max(5, nodePixels + 3),
          LAYERS[name].ink,
        );
    }
    if (!shown.has("located")) return;
    for (const { located = [] } of scene.targets) {
      const recent = located.slice(rowAt(located, since) + 1, rowAt(located, t) + 1);
      if (recent.length === 0) continue;
      const points = pointsOf(recent);
      pen.lines([points], { stroke: "located", alpha: 0.6 });
      pen.glyphs("plus", points, 3.5, LAYERS.located.ink);
      pen.circles([[points.at(-1)!, recent.at(-1)![3]]], { stroke: "located", dash: [3, 3] });
    }
  }

  private paintSelection({ places, targets }: Moment, selection: Selection): void {
    if (!selection) return;
    const pen = this.sheets.actors;
    const { kind, index } = selection;
    const place = kind === "node" ? places[index] : targets.find((one) => one.index === index)?.place;
    const { path = [] } = (kind === "node" ? this.scene.nodes : this.scene.targets)[index];
    pen.lines([pointsOf(path)], { stroke: kind, width: 1.5, alpha: 0.8 });
    if (!place) return;
    const { heard = [], range = 0 } = kind === "node" ? this.scene.nodes[index] : {};
    pen.lines(
      heard.map((other) => [place, places[other]]),
      { stroke: "ink", alpha: 0.22 },
    );
    this.sheets.paintSelected(place, range);
  }

  private paintNames({ places, targets, shapes }: Moment): void {
    const { scene, shown } = this;
    if (!shown.has("names")) return;
    const groups = [
      shapes
        .filter(({ name, kind }) => name && shown.has(kind))
        .map(({ name, points }) => [name!, points[0], "ink"] as const),
      targets
        .filter(({ place }) => place && shown.has("targets"))
        .map(({ target, place }) => [target.id, place!, "target"] as const),
    ];
    this.sheets.paintNames(groups, () => scene.nodes.map(({ id }, i): Label => [id, places[i], "muted"]));
  }
}
