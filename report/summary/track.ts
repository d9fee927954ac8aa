import { counted } from "../../base/counted.js";
import { columns } from "../text.js";

export interface TrackAnswer {
  /** The first policy, and its assignments. */
  policy: string;
  assignments: number;
  optimal: number;
  ply: number;
  k: number;
  seed: number;
  policies: Record<string, number>;
}

/** A ratio to the optimum means little without the share tracked, since losing targets lowers it. */
export const ALWAYS_TRACKED = "100% of the time in range, by construction: crossings are exact, and there is no radio";

export function trackSummary({ optimal, policies, ply, k, seed }: TrackAnswer, nodes: number, targets: number): string {
  const rows = Object.entries({ optimal, ...policies }).map(([name, count]) => [
    name,
    count,
    optimal > 0 ? (count / optimal).toFixed(3) : "",
  ]);
  const heading = `${counted(nodes, "node")}, ${counted(targets, "target")}, ply ${ply}, k ${k}, seed ${seed}`;
  return `${heading}\n\n${columns([["policy", "assignments", "over optimal"], ...rows])}\n\nEach tracks ${ALWAYS_TRACKED}.`;
}
