import type { Warn } from "../../base/model.js";
import { cutOff } from "../../plan/connectivity.js";
import type { Deployment } from "../deployment.js";
import { gatewaysOf } from "./gateways.js";

const MOST_NAMED = 20;

export const rangeText = (range: number): string =>
  range === Infinity ? "any distance" : `${Number(range.toPrecision(3))} m`;

/** The first few, and how many more there are. */
export function idsText(ids: string[]): string {
  const more = ids.length > MOST_NAMED ? ` and ${ids.length - MOST_NAMED} more` : "";
  return `${ids.slice(0, MOST_NAMED).join(", ")}${more}`;
}

/** Names the nodes that links of this length do not join to a gateway, or with none to the largest group. */
export function warnOfCutOff(deployment: Deployment, range: number, warn: Warn): void {
  const { survey } = deployment;
  const roots = gatewaysOf(deployment).map(({ index }) => index);
  const ids = cutOff(survey.nodes, range, roots).map((index) => survey.nodes[index].id);
  if (ids.length === 0) return;
  const goal = ["the rest", "the gateway"][roots.length] ?? "every gateway";
  warn(
    `with links of ${rangeText(range)}, ${ids.length} of ${survey.nodes.length} nodes are cut off from ` +
      `${goal}: ${idsText(ids)}`,
  );
}
