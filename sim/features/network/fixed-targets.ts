import { indexOfPlaces } from "../../../plan/collection-tree.js";
import { positionAt } from "../../../plan/tracking/path.js";
import type { Site } from "../../core/site.js";

const SAMPLES_IN_RUN = 32;
const RANGES_FOR_FIX = 3;

/** By node index: the mean number of targets that can be fixed, and are nearer to that node than to any other. */
export function fixedTargets({ nodes, tracks, duration }: Site): Float64Array {
  const index = indexOfPlaces(nodes);
  const longestRange = nodes.reduce((most, { range }) => Math.max(most, range), 0);
  const targets = new Float64Array(nodes.length);
  for (let sample = 0; sample < SAMPLES_IN_RUN; sample++) {
    const time = ((sample + 0.5) * duration) / SAMPLES_IN_RUN;
    for (const { path } of tracks) {
      if (time < path[0][0] || time > path[path.length - 1][0]) continue;
      const [x, y] = positionAt(path, time);
      const senses = (node: number): boolean => Math.hypot(nodes[node].x - x, nodes[node].y - y) <= nodes[node].range;
      const nearest = index.neighbors(x, y, RANGES_FOR_FIX, longestRange, senses);
      if (nearest.length === RANGES_FOR_FIX) targets[nearest[0]] += 1 / SAMPLES_IN_RUN;
    }
  }
  return targets;
}
