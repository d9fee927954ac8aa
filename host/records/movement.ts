import type { RecordGroup } from "./layout.js";

export const movementRecords = {} as const satisfies RecordGroup;
