import type { SimResult } from "../../sim/result.js";

export const localizationRows: (result: SimResult) => [label: string, text: string][] = () => [];
