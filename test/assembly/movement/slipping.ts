// Barriers on wheels that slip, which the tests and the benchmark share.
import type { Point } from "../../../base/model.js";
import type { ScenarioDocument } from "../../../io/scenario/index.js";
import type { SimResult } from "../../../sim/result.js";
import { run } from "../../support/sim.js";

const scattered = (count: number, width: number, height = width): ScenarioDocument["nodes"] => ({
  random: { count, width, height },
});

/** One node dies at `at`, and the run lasts as long again. */
const losingOne = (at: number): Partial<ScenarioDocument> => ({ duration: 2 * at, faults: [{ at, kill: "7" }] });

const YARD: Point[] = [
  [0, 0],
  [80, 0],
  [80, 30],
  [40, 30],
  [40, 60],
  [0, 60],
];

/** Each has about a fifth of its range to spare once a node has died. With a gateway, the base station plans. */
export const SITES = {
  "circle of 50": {
    nodes: scattered(50, 100),
    barrier: { circle: [50, 50, 60] },
    sensing: { range: 4.7, period: 0.5 },
    gateway: "1",
    duration: 900,
    faults: [{ at: 500, kill: "7" }],
  },
  "circle of 12": {
    nodes: scattered(12, 60),
    barrier: { circle: [30, 30, 30] },
    sensing: { range: 10.5 },
    ...losingOne(300),
  },
  "polygon of 24": {
    nodes: scattered(24, 80, 60),
    barrier: { polygon: YARD },
    sensing: { range: 7.5 },
    ...losingOne(300),
  },
  "segment of 30": {
    nodes: scattered(30, 150, 60),
    barrier: { segment: [0, 70, 150, 70], minimize: "sum" },
    sensing: { range: 3.3 },
    gateway: "1",
    ...losingOne(600),
  },
  "points for 10": {
    nodes: scattered(10, 100, 30),
    barrier: { points: [5, 20, 32, 50, 71, 95].map((x): Point => [x, 2]) },
    sensing: { range: 8 },
    ...losingOne(300),
  },
} satisfies Record<string, ScenarioDocument>;

/** Whether the barrier was closed just before the first fault. */
export function closesFirst({ faults }: ScenarioDocument, { barrier }: SimResult): boolean {
  const { t, covered } = barrier!.series;
  return covered[t.findLastIndex((time) => time < faults![0].at)] === 1;
}

export function closesAndMends(site: ScenarioDocument, result: SimResult): boolean {
  return closesFirst(site, result) && result.barrier!.closed && result.barrier!.agreed;
}

/** Metres that all nodes drive on the same site when nothing is in error. */
export function plannedMetres(site: ScenarioDocument): number {
  const exact = { motor: { error: 0 }, surveyError: 0, positioning: site.positioning && { error: 0 } };
  return run({ ...site, ...exact }).barrier!.totalMoved;
}
