import { fixesPositions } from "../../../station/localization/settings.js";
import { overloadWarning } from "../../../station/network/overload.js";
import type { Site } from "../../core/site.js";
import type { Feature, Scenery } from "../feature.js";
import { isNarrowProfile } from "../profiles.js";
import { type Delivery, watchDelivery } from "./delivery.js";
import { fixedTargets } from "./fixed-targets.js";
import { watchLosses } from "./losses.js";

export interface GatewayResult extends Delivery {
  /** The first of `ids`. */
  id: string;
  ids: string[];
  /** Seconds between heartbeats, as the nodes were commissioned. */
  heartbeat: number;
  /** Copies that the base station dropped. */
  duplicates: number;
  /** Each node's parent in the collection tree, by its last heartbeat that named one. */
  parents: Record<string, string>;
}

export interface NetworkResult {
  gateway?: GatewayResult;
}

/** Why reports will not reach the gateway, if that is plain from the start. */
function foreseenLoss(site: Site): string | undefined {
  const { scenario, deployment } = site;
  if (isNarrowProfile(scenario.firmware)) return `the ${scenario.firmware} firmware sends nothing to a gateway`;
  return overloadWarning(deployment, fixesPositions(deployment) ? fixedTargets(site) : undefined);
}

export const networkScenery: Scenery = ({ site }, warn) => {
  const foreseen = site.scenario.gateway !== undefined && foreseenLoss(site);
  if (foreseen) warn(foreseen);
};

export const networkFeature: Feature<NetworkResult> = (world, warn, link) => {
  const { gateways, station } = link;
  if (gateways.length === 0) return undefined;
  const { deployment } = world.site;
  const foreseen = foreseenLoss(world.site);
  if (foreseen) warn(foreseen);
  const warnOfLosses = foreseen ? undefined : watchLosses(world, link, warn);
  const delivery = watchDelivery(world, link);
  return () => {
    warnOfLosses?.();
    return {
      gateway: {
        id: gateways[0].spec.id,
        ids: gateways.map(({ spec }) => spec.id),
        ...delivery(),
        heartbeat: deployment.network.heartbeat,
        duplicates: station.duplicates,
        parents: Object.fromEntries(station.census.parents),
      },
    };
  };
};
