export { Inputs, readText, type Reading, type Update } from "./inputs.js";
export type { ReadOptions } from "./options.js";
