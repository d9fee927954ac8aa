import type { RecordGroup } from "./layout.js";

export const networkRecords = {
  settings: {
    /** Without it a node sends no beacons and always listens. */
    network: {
      tag: 32,
      fields: {
        /** The longest Trickle interval of a node that is on duty. The other waits are scaled from it. */
        beaconUs: "u32",
        /** 0: always listen. Modules that keep no schedule sample the channel this often. */
        listenIntervalUs: "u32",
        /** A gateway's address, or 0. Each gateway is given its own. */
        gateway: "u16",
        /** A link that is heard below this is expected to lose frames. */
        weakDbm: "i16",
        /** Between two of a node's own listening windows at rest. 0: as `listenIntervalUs`. */
        windowPeriodUs: "u32",
        /** A slot without the time that a processor adds, by which the shared window is measured. 0: the link's slot. */
        airSlotUs: "u32",
        /** Set on each gateway but the first, which keeps the time for the schedule. */
        spareGateway: "u8",
      },
    },
    /** May also be disseminated. */
    heartbeat: { tag: 33, fields: { periodUs: "u32" } },
    /** A command to the gateway. Its tail is what every node is to have: records of tag (1 byte), length (1), data. */
    bulletin: { tag: 34, fields: {} },
    /**
     * A command to the gateway, which lets go of the reports in the tail (u16 origin, u16 sequence) and hands over the
     * rest again. With `keep` 1 it keeps all later ones until it is asked, even after a reboot; with 0 it stops that.
     */
    pickup: { tag: 35, fields: { keep: "u32" } },
  },
  reports: {
    /** The node made a report for the gateway, whether or not it had room for it. */
    originated: { tag: 32, fields: { sequence: "u16" } },
    /** A report reached the gateway. Its data is the tail. Reports travel and are queued in this form too. */
    collected: {
      tag: 33,
      fields: { ageUs: "u32", origin: "u16", sequence: "u16", hops: "u16", tag: "u8", length: "u8" },
    },
    /** Collected only. `charge` is of 255. */
    heartbeat: { tag: 34, fields: { xMm: "i32", yMm: "i32", parent: "u16", charge: "u8", sensing: "u8" } },
    /** The node took up a new bulletin. */
    bulletin: { tag: 35, fields: { version: "u32" } },
  },
} as const satisfies RecordGroup;
