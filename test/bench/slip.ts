// The rows of the movement benchmark in which wheels slip.
import { ActionKind } from "../../host/abi/abi.js";
import type { ScenarioDocument } from "../../io/scenario/index.js";
import { closesAndMends, closesFirst, plannedMetres, SITES } from "../assembly/movement/slipping.js";
import { overSeeds, prepare, run } from "../support/sim.js";
import { target } from "./measure.js";

type Site = keyof typeof SITES;

interface Row {
  site: Site;
  motor: number;
  fix: number;
  period?: number;
  survey?: number;
  /** Where the method is expected to fail, so the row has no target. */
  limit?: boolean;
}

const SEEDS = 5;
const MOST_OVER_PLAN = 1.2;
const SITE_NAMES = Object.keys(SITES) as Site[];

const ROWS: Row[] = [
  ...SITE_NAMES.map((site) => ({ site, motor: 0.05, fix: 0.2 })),
  { site: "circle of 50", motor: 0.05, fix: 1 },
  { site: "circle of 50", motor: 0.05, fix: 0.2, survey: 2 },
  { site: "polygon of 24", motor: 0.05, fix: 0.2, survey: 2 },
  { site: "circle of 50", motor: 0.05, fix: 0.2, period: 10 },
  { site: "circle of 12", motor: 0.05, fix: 1 },
  { site: "circle of 50", motor: 0.1, fix: 0.2 },
  { site: "circle of 50", motor: 0.2, fix: 0.2, limit: true },
  { site: "circle of 50", motor: 0.05, fix: 3, limit: true },
  { site: "circle of 50", motor: 0.05, fix: 1, period: 30, limit: true },
];

const plans = new Map<string, number>();

function trial({ site, motor, fix, period = 1, survey = 0 }: Row, seed: number) {
  const errors = { motor: { error: motor }, positioning: { error: fix, period }, surveyError: survey };
  const document: ScenarioDocument = { ...SITES[site], seed, ...errors };
  const result = run(document);
  const key = `${site} ${seed}`;
  if (!plans.has(key)) plans.set(key, plannedMetres(document));
  return {
    sound: closesAndMends(document, result),
    overPlan: result.barrier!.totalMoved / plans.get(key)!,
  };
}

export function withFixes(): void {
  for (const row of ROWS) {
    const trials = overSeeds(SEEDS, (seed) => trial(row, seed));
    const sound = trials.filter((one) => one.sound).length;
    const overPlan = Math.max(...trials.map((one) => one.overPlan));
    console.log(
      `\n${JSON.stringify(row)}: ${sound} of ${SEEDS} close and mend, driving at most ${overPlan.toFixed(3)} times the plan`,
    );
    if (row.limit) continue;
    target("seeds that close and mend", sound, ">=", SEEDS);
    target("driving over the plan", overPlan, "<=", MOST_OVER_PLAN);
  }
}

/** Ten times as long as the other rows, and with a poor sensor. */
export function atRest(): void {
  const waits = overSeeds(SEEDS, (seed) => {
    const errors = { motor: { error: 0.05 }, positioning: { error: 1 } };
    const simulation = prepare({ ...SITES["circle of 50"], ...errors, seed, duration: 9000 });
    let lastMove = 0;
    simulation.world.watch({
      action(_node, kind) {
        if (kind === ActionKind.move) lastMove = simulation.world.queue.seconds;
      },
    });
    simulation.advance();
    const { agreedAt = NaN } = simulation.result().barrier!;
    console.log(
      `seed ${seed}: the last plan at ${agreedAt.toFixed(0)} s, and the last move at ${lastMove.toFixed(0)} s`,
    );
    return lastMove - agreedAt;
  });
  target("seconds from the last plan to the last move", Math.max(...waits), "<=", 600);
}

/** With no fixes, on the range that `sim` advises and on half as much to spare. The advice leaves out the death. */
export function withAdvisedRange(): void {
  for (const name of SITE_NAMES) {
    const trials = overSeeds(2 * SEEDS, (seed) => {
      const site: ScenarioDocument = { ...SITES[name], seed, motor: { error: 0.02 } };
      const { needed, available } = prepare(site).result().barrier!.spareRange!;
      const runWith = (spare: number) => {
        const range = site.sensing!.range! - available + spare;
        const barrier = { ...site.barrier, ...(site.barrier!.points && { margin: spare / range }) };
        return run({ ...site, barrier, sensing: { ...site.sensing, range } });
      };
      const advised = runWith(needed);
      const halved = closesFirst(site, runWith(needed / 2));
      return { needed, closes: closesFirst(site, advised), mends: closesAndMends(site, advised), halved };
    });
    const needs = trials.map(({ needed }) => needed);
    const count = (key: "closes" | "mends" | "halved"): number => trials.filter((one) => one[key]).length;
    console.log(
      `\n${name}, 2% motor error: ${Math.min(...needs).toFixed(2)} to ${Math.max(...needs).toFixed(2)} m advised; ` +
        `of ${trials.length}, ${count("mends")} mend too, and ${count("halved")} close with half of it`,
    );
    target("seeds that close as advised", count("closes"), ">=", trials.length - 1);
  }
}
