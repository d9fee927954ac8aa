import type { SimResult } from "../../sim/result.js";

export const networkRows: (result: SimResult) => [label: string, text: string][] = () => [];
