import { Random } from "../base/random.js";
import { Survey } from "../station/survey.js";
import type { NodeSpec, Scenario } from "./scenario.js";

/** The places that nodes are told: the true ones, each off by the scenario's `surveyError`. */
export function surveyOf({ name, seed, sensing, surveyError = 0 }: Scenario, nodes: readonly NodeSpec[]): Survey {
  const random = new Random(seed, "survey error");
  const surveyed = nodes.map(({ id, x, y, z, range = sensing.range, weight, path }) => {
    const node = { id, x, y, z, range, weight, carried: path !== undefined };
    if (surveyError === 0) return node;
    // Three draws for every node, so that one node's height or carrier does not change the others' errors.
    const [dx, dy, dz] = [x, y, z].map(() => surveyError * random.normal());
    return { ...node, x: x + dx, y: y + dy, z: z === undefined ? z : z + dz };
  });
  return new Survey(name, surveyed);
}
