import { rounded } from "../decoder.js";
import type { Picture } from "./picture.js";
import type { Sample } from "./state.js";

export function sampleOf({ nodes, targets, coverage, barrier }: Picture, reportsPerSecond: number, t: number): Sample {
  const heard = [...nodes.values()].filter(({ silent }) => !silent);
  const leastCharge = heard.reduce((least, { charge }) => Math.min(least, charge ?? Infinity), Infinity);
  return {
    t,
    heard: heard.length,
    awake: heard.filter(({ awake }) => awake).length,
    targets: [...targets.values()].filter(({ present }) => present).length,
    reportsPerSecond: rounded(reportsPerSecond),
    leastCharge: Number.isFinite(leastCharge) ? leastCharge : null,
    bestCase: coverage?.bestCase ?? null,
    worstCase: coverage?.worstCase ?? null,
    barrierCovered: barrier?.covered ?? null,
  };
}
