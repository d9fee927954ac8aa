// A scenario as a real station, or a reader of its gateway's line, is to take it.
import { loadBoard } from "../../host/board/boards.js";
import { networkRecords } from "../../host/records/network.js";
import { deploymentOf } from "../../sim/deployment.js";
import { type DecodedReport, Decoder } from "../../station/decoder.js";
import type { Deployment } from "../../station/deployment.js";
import type { Inputs } from "../read/index.js";
import { deploymentFor, loadSitePlan } from "../scenario/deployment.js";
import type { ScenarioOptions } from "../scenario/index.js";

/** What `picket flash` told the boards. */
export function loadRealSite(file: string, options: ScenarioOptions): { deployment: Deployment; inputs: Inputs } {
  const plan = loadSitePlan(file, options);
  const deployment = plan.board
    ? deploymentFor(plan, loadBoard(plan.board.source))
    : deploymentOf({ ...plan.scenario, surveyError: 0 });
  return { deployment, inputs: plan.context.inputs };
}

export function decoderFor(deployment: Deployment, inputs: Inputs, targetIds?: readonly string[]): Decoder {
  return new Decoder(deployment, { targetIds, toDegrees: inputs.origin && ((x, y) => inputs.toSource([x, y])) });
}

/**
 * Gives a function from a gateway's record to the node's report in it, if there is one. Without a scenario, nodes go by
 * their addresses.
 */
export function reportDecoder(
  scenarioFile?: string,
  options: Omit<ScenarioOptions, "inputs"> = {},
): (tag: number, data: Uint8Array) => DecodedReport | undefined {
  const site = scenarioFile === undefined ? undefined : loadRealSite(scenarioFile, options);
  const decoder = site ? decoderFor(site.deployment, site.inputs) : new Decoder();
  return (tag, data) => (tag === networkRecords.reports.collected.tag ? decoder.collected(data) : undefined);
}
