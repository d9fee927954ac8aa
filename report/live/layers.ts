// What the station's map can show, and how each thing looks. What a report has too looks as it does there.
import type { SiteDescription } from "../../io/station/api.js";
import { LAYERS } from "../page/layers.js";
import type { LegendEntry, Look } from "../page/legend.js";
import { barrierShape } from "../results/parts.js";
import type { Shape } from "../scene.js";
import type { Sight } from "./sight.js";

export const LOOKS = {
  awake: { ...LAYERS.sensing, label: "awake" },
  asleep: LAYERS.asleep,
  heard: { label: "no heartbeat yet", glyph: "disk", ink: { stroke: "node", fill: "map", width: 1.5 } },
  unheard: { ...LAYERS.off, label: "never heard", ink: { fill: "muted", alpha: 0.4 } },
  silent: { ...LAYERS.dead, label: "silent" },
  battery: { label: "low battery", glyph: "disk", ink: { stroke: "warning", width: 2.5 } },
  gateway: LAYERS.gateway,
  ranges: LAYERS.ranges,
  routes: { label: "routes", ink: { stroke: "muted", alpha: 0.5 } },
  targets: LAYERS.targets,
  unlocated: { label: "no fix", glyph: "diamond", ink: { stroke: "target", width: 2 } },
  holders: { label: "holders", ink: { stroke: "target", width: 1.25, alpha: 0.8 } },
  hole: LAYERS.hole,
  field: { ...LAYERS.field, label: "field" },
  barrier: LAYERS.barrier,
  support: LAYERS.support,
  breach: LAYERS.breach,
  truth: { label: "truth", glyph: "disk", ink: { stroke: "truth", width: 2 } },
  plan: { label: "plan", glyph: "square", ink: { fill: "muted", alpha: 0.3 } },
  names: LAYERS.names,
} satisfies Record<string, Look>;

export type LookName = keyof typeof LOOKS;

/** Layers that many sites never have, and that the legend lists once they are seen. */
const RARE: Partial<Record<LookName, (sight: Sight) => boolean>> = {
  heard: (sight) => [...sight.nodes.values()].some(({ condition }) => condition === "heard"),
  battery: (sight) => sight.alerts.some(({ kind }) => kind === "battery"),
  hole: (sight) => sight.alerts.some(({ kind }) => kind === "hole"),
  unlocated: (sight) => sight.present.some(({ located }) => !located),
};

export function legendOf({ field, barrier, crossing, simulated, plan }: SiteDescription): LegendEntry<LookName>[] {
  const has: Partial<Record<LookName, unknown>> = {
    field,
    barrier,
    support: crossing,
    breach: crossing,
    truth: simulated,
    plan,
  };
  return (Object.entries(LOOKS) as [LookName, Look][]).map(([name, look]) => ({
    name,
    look,
    listed: name in has ? Boolean(has[name]) : !(name in RARE),
    shown: true,
  }));
}

export const rareLayersIn = (sight: Sight): LookName[] =>
  (Object.keys(RARE) as LookName[]).filter((name) => RARE[name]!(sight));

export function shapesOf({ field, barrier, crossing }: SiteDescription): Shape[] {
  const shapes: Shape[] = barrier ? [barrierShape(barrier)] : [];
  if (field) shapes.unshift({ kind: "field", form: "polygon", points: field });
  for (const [name, end] of Object.entries(crossing ?? {}))
    shapes.push({ kind: "place", form: "points", points: [end], name });
  return shapes;
}
