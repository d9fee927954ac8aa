import type { SimResult } from "../../sim/result.js";

export const coverageRows: (result: SimResult) => [label: string, text: string][] = () => [];
