// What the map of a scene can show, and how each thing looks.
import { NodeState } from "../../base/replay.js";
import type { Scene, ShapeKind } from "../scene.js";
import type { LegendEntry, Look } from "./legend.js";

interface Layer extends Look {
  isIn(scene: Scene): boolean;
  /** Whether it would crowd this scene, and so starts switched off. */
  crowds?(scene: Scene): boolean;
}

const hasState = (state: number) => (scene: Scene) =>
  scene.nodes.some(({ states = [[0, NodeState.sensing]] }) => states.some(([, value]) => value === state));
const hasShape = (kind: ShapeKind) => (scene: Scene) => scene.shapes.some((shape) => shape.kind === kind);
const count = (lists: readonly (readonly unknown[] | undefined)[]): number =>
  lists.reduce((sum, list) => sum + (list?.length ?? 0), 0);

export const LAYERS = {
  sensing: { label: "sensing", glyph: "disk", ink: { fill: "node" }, isIn: hasState(NodeState.sensing) },
  asleep: {
    label: "asleep",
    glyph: "disk",
    ink: { stroke: "muted", fill: "map", width: 1.25 },
    isIn: hasState(NodeState.asleep),
  },
  dead: { label: "dead", glyph: "cross", ink: { stroke: "dead", width: 2 }, isIn: hasState(NodeState.dead) },
  off: {
    label: "off",
    glyph: "disk",
    ink: { fill: "muted", alpha: 0.3 },
    isIn: (scene) => hasState(NodeState.off)(scene) || scene.nodes.some(({ states }) => states?.length === 0),
  },
  gateway: {
    label: "gateway",
    glyph: "square",
    ink: { stroke: "ink", width: 2 },
    isIn: ({ nodes }) => nodes.some(({ role }) => role === "gateway"),
  },
  hostile: {
    label: "hostile",
    glyph: "triangle",
    ink: { stroke: "dead", width: 2 },
    isIn: ({ nodes }) => nodes.some(({ role }) => role === "hostile"),
  },
  ranges: {
    label: "ranges",
    glyph: "disk",
    ink: { fill: "node", alpha: 0.25 },
    isIn: (scene) => scene.nodes.some(({ range }) => range) && hasState(NodeState.sensing)(scene),
  },
  targets: {
    label: "targets",
    glyph: "diamond",
    ink: { fill: "target", stroke: "map", width: 1.25 },
    isIn: ({ targets }) => targets.some(({ path }) => path.length > 0),
  },
  untracked: {
    label: "untracked",
    glyph: "diamond",
    ink: { fill: "map", stroke: "target", width: 1.5 },
    isIn: ({ targets, policies }) => policies.length > 0 && targets.some(({ path }) => path.length > 0),
  },
  trackers: {
    label: "trackers",
    ink: { stroke: "target", width: 1.75 },
    isIn: ({ targets }) => targets.some(({ holds }) => count(holds) > 0),
  },
  located: {
    label: "located",
    glyph: "plus",
    ink: { stroke: "located", width: 1.5 },
    isIn: ({ targets }) => targets.some(({ located }) => located?.length),
  },
  paths: {
    label: "whole paths",
    ink: { stroke: "target", alpha: 0.22 },
    isIn: ({ targets }) => targets.some(({ path }) => path.length > 1),
    crowds: ({ targets, nodes }) => count(targets.map(({ path }) => path)) > (nodes[0]?.battery ? 60 : 20_000),
  },
  moves: { label: "moves", ink: { stroke: "node", alpha: 0.55 }, isIn: ({ nodes }) => nodes.some(({ path }) => path) },
  links: {
    label: "links",
    ink: { stroke: "muted", alpha: 0.25 },
    isIn: ({ nodes }) => nodes.some(({ heard }) => heard?.length),
    // A link is drawn for the whole run, which misleads where nodes move.
    crowds: ({ nodes }) =>
      nodes.some(({ path }) => path) || count(nodes.map(({ heard }) => heard)) > Math.min(10 * nodes.length, 4000),
  },
  hops: {
    label: "next hops",
    ink: { stroke: "muted", alpha: 0.7 },
    isIn: ({ nodes }) => nodes.some(({ nextHops }) => nextHops?.length),
  },
  frames: {
    label: "sending",
    glyph: "disk",
    ink: { stroke: "node", alpha: 0.55 },
    isIn: ({ nodes }) => nodes.some(({ sends }) => sends?.length),
    crowds: ({ nodes }) => nodes.length > 500,
  },
  field: { label: "outline", ink: { stroke: "ink", width: 1.25, alpha: 0.7 }, isIn: hasShape("field") },
  obstacle: { label: "obstacles", glyph: "square", ink: { fill: "muted", alpha: 0.55 }, isIn: hasShape("obstacle") },
  route: { label: "watched", ink: { stroke: "target", width: 3, alpha: 0.45 }, isIn: hasShape("route") },
  barrier: { label: "barrier", ink: { stroke: "barrier", width: 2.25 }, isIn: hasShape("barrier") },
  support: { label: "support path", ink: { stroke: "support", width: 2.5 }, isIn: hasShape("support") },
  breach: { label: "breach path", ink: { stroke: "dead", width: 2.5, dash: [7, 4] }, isIn: hasShape("breach") },
  hole: { label: "holes", glyph: "triangle", ink: { fill: "barrier" }, isIn: hasShape("hole") },
  place: { label: "places", glyph: "triangle", ink: { fill: "ink" }, isIn: hasShape("place") },
  names: { label: "names", ink: {}, isIn: () => true },
} satisfies Record<string, Layer> & Record<ShapeKind, Layer>;

export type LayerName = keyof typeof LAYERS;

export const legendOf = (scene: Scene): LegendEntry<LayerName>[] =>
  (Object.entries(LAYERS) as [LayerName, Layer][]).map(([name, look]) => ({
    name,
    look,
    listed: look.isIn(scene),
    shown: !look.crowds?.(scene),
  }));
