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
  /** Of the time in range: for the first policy, and for each. */
  trackedFraction: number;
  trackedFractions: Record<string, number>;
}

/** A ratio to the optimum means little without this, since losing targets lowers the ratio. */
export const trackedText = (fraction: number): string => `${(100 * fraction).toFixed(2)}%`;

export function trackSummary(answer: TrackAnswer, nodes: number, targets: number): string {
  const { optimal, policies, trackedFractions, ply, k, seed } = answer;
  const rows = Object.entries({ optimal, ...policies }).map(([name, count]) => [
    name,
    count,
    optimal > 0 ? (count / optimal).toFixed(3) : "",
    trackedText(trackedFractions[name] ?? 1),
  ]);
  const heading = `${counted(nodes, "node")}, ${counted(targets, "target")}, ply ${ply}, k ${k}, seed ${seed}`;
  return `${heading}\n\n${columns([["policy", "assignments", "over optimal", "tracked"], ...rows])}`;
}
