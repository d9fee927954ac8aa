export { type Assigned, type CompareOptions, comparePolicies, type Comparison } from "./compare.js";
export type { Region } from "./regions.js";
export type { Visit } from "./visits.js";
