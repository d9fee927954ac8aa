import type { RecordGroup } from "./layout.js";

export const localizationRecords = {
  settings: {
    /** A node without this setting takes no part. */
    localization: {
      tag: 80,
      fields: {
        /** Between two fixes of a target. At least 128 slots of the link. */
        periodUs: "u32",
        /** The height at which targets are taken to be. */
        targetZMm: "i32",
        /**
         * A range's standard deviation is `noiseMm`, or `spread` times twice the range if it comes from a strength.
         * Nodes start from these, and learn by how much to scale them.
         */
        noiseMm: "f32",
        spread: "f32",
        /** Variances, along one axis, of a new target's move in a round, and of that move's change in the next. */
        strideMm2: "f32",
        swerveMm2: "f32",
        /** Nodes other than its trackers add their readings of a target until there are this many, of either kind. */
        wantedRanges: "u8",
        wantedStrengths: "u8",
      },
    },
    /** A command, from the node's position sensor or the navigation of the carrier that it rides. */
    place: { tag: 81, fields: { xMm: "i32", yMm: "i32", zMm: "i32" } },
  },
  reports: {
    fix: {
      tag: 80,
      fields: {
        xMm: "f32",
        yMm: "f32",
        /** The root of the expected squared error. */
        uncertaintyMm: "f32",
        /** How long before this record was made the target was there. */
        ageUs: "u32",
        target: "u16",
        ranges: "u8",
      },
    },
  },
} as const satisfies RecordGroup;
