import { encodeRecord } from "../../host/records/layout.js";
import { trackingRecords } from "../../host/records/tracking.js";
import { regionOf } from "../../plan/tracking/compare.js";
import { plyOf, trustedPicksFor } from "../../plan/tracking/ply.js";
import { RegionIndex } from "../../plan/tracking/visits.js";
import type { Briefing, Deployment } from "../deployment.js";
import type { Survey } from "../survey.js";

/** The budget needs only the ply's logarithm, which a part of a large network gives as well as the whole. */
const PLY_SAMPLE = 256;

function layoutPly({ nodes }: Survey): number {
  const middle = nodes[nodes.length >> 1];
  const distances = Float64Array.from(nodes, ({ x, y }) => Math.hypot(x - middle.x, y - middle.y));
  const limit = distances.toSorted()[Math.min(PLY_SAMPLE, nodes.length) - 1];
  const sample = nodes.filter((_, i) => distances[i] <= limit).slice(0, 2 * PLY_SAMPLE);
  return plyOf(new RegionIndex(sample.map((node) => regionOf(node, node.range, false))));
}

/** Renewals of one lease take at most this share of what the duty cycle allows. The rest is for handovers. */
const RENEWALS_SHARE = 0.5;
/** A frame with one lease, as it goes on the air. */
const LEASE_FRAME_BYTES = 41;
/** The firmware honours no lease for much over 1,900 s. */
const LONGEST_RENEW_US = 1800e6;

function leastRenewUs(radio: Deployment["radio"]): number {
  if (radio.dutyCycle >= 1) return 0;
  return Math.min(LONGEST_RENEW_US, radio.airtimeUs(LEASE_FRAME_BYTES) / (RENEWALS_SHARE * radio.dutyCycle));
}

export function trackingSettings({ tracking, survey, radio }: Deployment): Briefing {
  const { policy, k, trustedPicks = trustedPicksFor(layoutPly(survey), k) } = tracking;
  const { settings, enums } = trackingRecords;
  const records = [
    encodeRecord(settings.tracking, {
      policy: enums.policy[policy],
      k,
      trustedPicks,
      leastRenewUs: leastRenewUs(radio),
    }),
  ];
  return () => records;
}
