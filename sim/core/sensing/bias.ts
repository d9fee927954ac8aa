import { mix32, normalOf, streamKey } from "../../../base/random.js";
import type { Scenario } from "../../scenario.js";

/** The metres by which a node's ranges to a target are always off. Both are given by their index in the site. */
export type RangeBias = (node: number, target: number) => number;

/** A function of the seed and the pair, so it needs no table and no order of calls. */
export function rangeBias({ seed, sensing: { bias = 0 } }: Scenario): RangeBias {
  if (bias === 0) return () => 0;
  const key = streamKey(seed, "range bias");
  return (node, target) => bias * normalOf(mix32(mix32(key + node) + target));
}
