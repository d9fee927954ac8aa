import type { SimResult } from "../../sim/result.js";
import { figure, percent } from "../print.js";

export function networkRows({ gateway }: SimResult): [label: string, text: string][] {
  if (!gateway) return [];
  const { reports, delivered, deliveredFraction, meanLatency, maxHops } = gateway;
  if (reports === 0) return [["gateway", "no node made a report"]];
  const journey = delivered > 0 ? `, in ${figure(meanLatency)} s on average, over at most ${maxHops} hops` : "";
  return [["gateway", `${percent(deliveredFraction)} of ${reports} reports arrived${journey}`]];
}
