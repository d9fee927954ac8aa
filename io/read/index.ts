export { Inputs, type Understanding } from "./inputs.js";
export type { ReadOptions } from "./options.js";
export { readText } from "./text.js";
export type { Reading, Update } from "./values.js";
