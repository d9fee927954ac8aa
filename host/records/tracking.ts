import type { RecordGroup } from "./layout.js";

export const trackingRecords = {
  settings: {
    /**
     * `trustedPicks`: how many picks of a phase the predictive policy makes by its prediction. `leastRenewUs`: leases
     * are renewed no more often than this, so that a duty cycle allows it.
     */
    tracking: { tag: 16, fields: { policy: "u8", k: "u8", trustedPicks: "u8", leastRenewUs: "u32" } },
  },
  reports: {
    hold: { tag: 16, fields: { target: "u16" } },
    release: { tag: 17, fields: { target: "u16" } },
    /** The node senses this target but has no room for it. Reported once until there is room again. */
    targetsFull: { tag: 18, fields: { target: "u16" } },
  },
  enums: {
    policy: { predictive: 0, randomized: 1, deterministic: 2, interval: 3, nearest: 4, hysteresis: 5 },
  },
} as const satisfies RecordGroup;

export type Policy = keyof typeof trackingRecords.enums.policy;
export const POLICIES = Object.keys(trackingRecords.enums.policy) as Policy[];
