import type { RecordGroup } from "./layout.js";

export const localizationRecords = {} as const satisfies RecordGroup;
