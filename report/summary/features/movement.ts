import type { SimResult } from "../../../sim/result.js";
import { figure, percent } from "../../text.js";

export function movementRows({ barrier }: SimResult): [label: string, text: string][] {
  if (!barrier) return [];
  const { closed, closedAt, closedFraction, agreedAt, plans, mostMoved, totalMoved, caught, missed } = barrier;
  const closure =
    closedAt === undefined
      ? "never closed"
      : `${closed ? "closed" : "open"} at the end; first closed at ${figure(closedAt)} s, for ${percent(closedFraction)} of the run`;
  const agreement = agreedAt === undefined ? "no one plan at the end" : `one plan for all since ${figure(agreedAt)} s`;
  const rows: [string, string][] = [
    ["barrier", closure],
    ["plans", `${plans} made; ${agreement}`],
    ["driven", `${figure(totalMoved)} m in all, and at most ${figure(mostMoved)} m by one node`],
  ];
  if (barrier.spareRange) {
    const { needed, available } = barrier.spareRange;
    rows.push([
      "spare",
      `${figure(available)} m of range; with no positioning, the errors call for ${figure(needed)} m`,
    ]);
  }
  if (caught + missed > 0) rows.push(["crossings", `${caught} caught, ${missed} missed`]);
  return rows;
}
