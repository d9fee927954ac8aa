import type { Warn } from "../base/model.js";
import { columns, figure } from "../report/text.js";
import { settingsText } from "./plots.js";
import type { Estimate } from "./statistics.js";
import { type FinishedRun, metricNames, type Row, type Settings, valueOf, valuesOf } from "./table.js";

const HEADLINES = [
  "tracking.trackedFraction",
  "tracking.assignments",
  "coverage.coveredFraction",
  "gateway.deliveredFraction",
  "localization.medianError",
  "localization.fixedFraction",
  "nodes.moved",
  "radio.sent",
  "energy.joules",
];

/** Figures that look better when targets are lost, each with the share that shows the loss. */
const CHECKED_BY: Record<string, string | undefined> = {
  "tracking.assignments": "tracking.trackedFraction",
  "tracking.optimal": "tracking.trackedFraction",
  "tracking.trackedFraction": "tracking.deployedFraction",
  "localization.medianError": "localization.fixedFraction",
};

/** Puts each such share after its figure, unless it would only repeat `trackedFraction`. */
function withChecks(runs: readonly FinishedRun[], metrics: readonly string[]): string[] {
  const adds = (name: string): boolean =>
    runs.some(({ outcome }) => {
      const value = valueOf(outcome, name);
      const kinder = name === "tracking.deployedFraction" ? valueOf(outcome, "tracking.trackedFraction") : undefined;
      return value !== undefined && (kinder === undefined || figure(value) !== figure(kinder));
    });
  const withCheck = (name: string): string[] => {
    const check = CHECKED_BY[name];
    return check && !metrics.includes(check) && adds(check) ? [name, ...withCheck(check)] : [name];
  };
  return [...new Set(metrics.flatMap(withCheck))];
}

function usualMetrics(runs: readonly FinishedRun[], known: readonly string[]): string[] {
  const used = (name: string): boolean => valuesOf(runs, name).some((value) => value !== 0);
  // Runs that an earlier release stored have only the first.
  const watched = used("tracking.secondsInRange") || used("tracking.secondsInDeployedRange");
  const isUsual = (name: string): boolean => {
    if (name.startsWith("tracking.")) return watched;
    // Even if no fix arrived.
    return name === "localization.fixedFraction" || used(name);
  };
  return [...known.filter((name) => name.startsWith("own.")), ...HEADLINES.filter(isUsual)];
}

/** The metrics to print and plot: those asked for, or else the usual ones that these runs put to use. */
export function chooseMetrics(runs: readonly FinishedRun[], asked: string[] | undefined, warn: Warn): string[] {
  const known = metricNames(runs);
  for (const name of asked ?? []) {
    if (!known.includes(name)) warn(`--metric ${name}: no run has it; they have ${known.join(", ") || "none"}`);
  }
  const wanted = (asked ?? usualMetrics(runs, known)).filter((name) => known.includes(name));
  return withChecks(runs, wanted);
}

export function runName(seed: number, settings: Settings): string {
  return settingsText([["seed", String(seed)], ...Object.entries(settings)]);
}

function cell(estimate?: Estimate): string {
  if (!estimate) return "-";
  const { mean, interval } = estimate;
  return interval ? `${figure(mean)} ± ${Number((interval[1] - mean).toPrecision(2))}` : figure(mean);
}

export function tableText(table: readonly Row[], metrics: readonly string[]): string {
  if (table.length === 0) return "";
  return columns([
    [...Object.keys(table[0].settings), "runs", ...metrics],
    ...table.map((row) => [
      ...Object.values(row.settings),
      row.failed > 0 ? `${row.runs - row.failed} of ${row.runs}` : row.runs,
      ...metrics.map((name) => cell(row.metrics[name])),
    ]),
  ]);
}
