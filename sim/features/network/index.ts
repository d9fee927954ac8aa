import type { Feature } from "../feature.js";
import { isNarrowProfile } from "../profiles.js";
import { type Delivery, watchDelivery } from "./delivery.js";

export interface GatewayResult extends Delivery {
  /** The first of `ids`. */
  id: string;
  ids: string[];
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
  const { firmware } = world.site.scenario;
  if (isNarrowProfile(firmware)) warn(`the ${firmware} firmware sends nothing to a gateway`);
  const delivery = watchDelivery(world, link);
  return () => ({
    gateway: {
      id: gateways[0].spec.id,
      ids: gateways.map(({ spec }) => spec.id),
      ...delivery(),
      duplicates: station.duplicates,
      parents: Object.fromEntries(station.census.parents),
    },
  });
};
