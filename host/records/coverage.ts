import type { RecordGroup } from "./layout.js";

export const coverageRecords = {} as const satisfies RecordGroup;
