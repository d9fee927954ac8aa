import type { RecordGroup } from "./layout.js";

/** Corners of the field that one node can hold. */
export const MAX_FIELD_CORNERS = 24;

export const coverageRecords = {
  settings: {
    /** Without it the sensor is always on. The tail is the field's corners as i32 x, y; with none, it has no bounds. */
    coverage: { tag: 48, fields: { k: "u16", corners: "u16" } },
  },
  reports: {
    /** A place at the rim of this node's disk that fewer than k nodes on duty cover. Also collected. */
    hole: { tag: 48, fields: { xMm: "i32", yMm: "i32" } },
  },
} as const satisfies RecordGroup;
