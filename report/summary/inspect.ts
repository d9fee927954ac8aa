import type { Contents } from "../../io/read/contents.js";
import type { Inputs } from "../../io/read/index.js";
import { columns, figure } from "../text.js";

function extent(name: string, values: number[], unit: string): string[][] {
  if (values.length === 0) return [];
  const [low, high] = [Math.min, Math.max].map((pick) => figure(values.reduce((a, b) => pick(a, b))));
  return [[name, `${low} to ${high} ${unit}`]];
}

/** `inputs` has just read the file. */
export function inspectSummary(
  { counts, values, places, times = [] }: Contents,
  { origin, understood }: Inputs,
): string {
  const roles = Object.entries(understood!.columns).map(([role, column]) => `${role}=${column}`);
  const [xs, ys] = [0, 1].map((axis) => places.map((place) => place[axis]));
  return columns([
    ["format", understood!.format],
    ["rows", understood!.rows],
    ...(roles.length > 0 ? [["columns", roles.join(", ")]] : []),
    ...Object.entries(counts),
    ...("radioRange" in values && values.radioRange ? [["radio range", `${values.radioRange} m`]] : []),
    ...("channels" in values ? [["channels", (values.channels as number[]).join(", ") || "any"]] : []),
    ...(origin ? [["origin", `longitude ${origin[0]}, latitude ${origin[1]}`]] : []),
    ...extent("x", xs, "m"),
    ...extent("y", ys, "m"),
    ...extent("t", times, "s"),
  ]);
}
