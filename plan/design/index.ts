export type { Progress } from "./cover/incumbent.js";
export type { Cover, Method, SolveOptions } from "./cover/solve.js";
export { designNetwork, type Design } from "./design.js";
export type { DesignProblem, Piece, Placement } from "./problem.js";
export { coverSets, type SetProblem } from "./sets.js";
