import type { RecordGroup } from "./layout.js";

export const networkRecords = {} as const satisfies RecordGroup;
