import type { SimResult } from "../../sim/result.js";

export const hostileRows: (result: SimResult) => [label: string, text: string][] = () => [];
