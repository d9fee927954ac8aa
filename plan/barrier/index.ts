export { planBarrier } from "./plan.js";
export type { Barrier, BarrierOptions, BarrierPlan, Move } from "./types.js";
