import type { Deployment, Mission } from "../deployment.js";
import type { SurveyedNode } from "../survey.js";

/** The nodes that are wired to the station, as they were listed. */
export function gatewayIds({ gateway, spareGateways = [] }: Mission): string[] {
  return gateway === undefined ? [] : [gateway, ...spareGateways];
}

export function gatewaysOf(deployment: Deployment): SurveyedNode[] {
  return gatewayIds(deployment).map((id) => deployment.survey.node(id, "gateway"));
}
