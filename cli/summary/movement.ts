import type { SimResult } from "../../sim/result.js";

export const movementRows: (result: SimResult) => [label: string, text: string][] = () => [];
