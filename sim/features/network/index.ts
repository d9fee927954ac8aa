import { fixesPositions } from "../../../station/localization/settings.js";
import { overloadWarning } from "../../../station/network/overload.js";
import type { Feature } from "../feature.js";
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

export const networkFeature: Feature<NetworkResult> = (world, warn, link) => {
  const { gateways, station } = link;
  if (gateways.length === 0) return undefined;
  const { site } = world;
  const {
    scenario: { firmware },
    deployment,
  } = site;
  const foreseen = isNarrowProfile(firmware)
    ? `the ${firmware} firmware sends nothing to a gateway`
    : overloadWarning(deployment, fixesPositions(deployment) ? fixedTargets(site) : undefined);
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
