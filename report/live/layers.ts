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

export function legendOf({ field, barrier, crossing, simulated, plan }: SiteDescription): LegendEntry<LookName>[] {
  const ofSite = { field, barrier, support: crossing, breach: crossing, truth: simulated, plan };
  const has: Partial<Record<LookName, unknown>> = {
    ...ofSite,
    heard: false,
    battery: false,
    unlocated: false,
    hole: false,
  };
  return (Object.entries(LOOKS) as [LookName, Look][]).map(([name, look]) => ({
    name,
    look,
    listed: !(name in has) || Boolean(has[name]),
    shown: true,
  }));
}

/** Layers that many sites never have, and that the legend lists once they are seen. */
export function rareLayersIn({ nodes, present, alerts }: Sight): LookName[] {
  const has = {
    heard: [...nodes.values()].some(({ condition }) => condition === "heard"),
    battery: alerts.some(({ kind }) => kind === "battery"),
    hole: alerts.some(({ kind }) => kind === "hole"),
    unlocated: present.some(({ located }) => !located),
  };
  return (Object.keys(has) as (keyof typeof has)[]).filter((name) => has[name]);
}

export function shapesOf({ field, barrier, crossing }: SiteDescription): Shape[] {
  const shapes: Shape[] = barrier ? [barrierShape(barrier)] : [];
  if (field) shapes.unshift({ kind: "field", form: "polygon", points: field });
  for (const [name, end] of Object.entries(crossing ?? {}))
    shapes.push({ kind: "place", form: "points", points: [end], name });
  return shapes;
}
