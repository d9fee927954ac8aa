import { InputError } from "../../../base/errors.js";
import type { Point, Warn } from "../../../base/model.js";
import type { ReportedHole } from "../../../station/coverage/holes.js";
import type { CoverageGoal } from "../../../station/deployment.js";
import type { World } from "../../core/world.js";
import type { StationLink } from "../../station-link.js";
import type { Feature, Scenery } from "../feature.js";
import { isNarrowProfile } from "../profiles.js";
import { CoverageChecker, type CoverageScore } from "./checker.js";
import { DistanceLog, type DistanceView, trueCensus } from "./distances.js";

export interface CoverageOutcome extends CoverageScore {
  k: number;
  field: Point[] | null;
  /** At 200 even steps through the run. */
  series: { time: number[]; covered: number[]; awake: number[] };
  /** Each node's last report of a hole: those that reached the gateway, if there is one. */
  holes: ReportedHole[];
  /** With `from` and `to`. `gateway` is what the base station worked out from the reports that reached it. */
  distances?: { from: Point; to: Point; truth: DistanceView; gateway?: DistanceView };
}

export interface CoverageResult {
  coverage?: CoverageOutcome;
}

const SERIES_STEPS = 200;

function distanceLogs(
  world: World,
  { gateways, station }: StationLink,
  { from, to, field }: CoverageGoal,
): DistanceLog[] {
  if (!from || !to) return [];
  const censuses = [trueCensus(world)];
  if (gateways.length > 0) censuses.push(() => station.census.sensing(world.queue.seconds));
  try {
    return censuses.map((census) => new DistanceLog({ from, to, field }, census));
  } catch (error) {
    if (error instanceof InputError) world.site.survey.refuse("coverage", error.message);
    throw error;
  }
}

function warnOfGoal({ site }: World, { k, sleep }: CoverageGoal, warn: Warn): void {
  const { firmware, tracking, sensing } = site.scenario;
  if (sleep && isNarrowProfile(firmware)) warn(`the ${firmware} firmware never sleeps`);
  if (sleep && site.tracks.length > 0 && tracking.k > k) {
    warn(`tracking.k is ${tracking.k} but coverage.k is ${k}: too few nodes may be awake to hold each target`);
  }
  if (sensing.obstacles.length > 0) warn("coverage is judged by whole disks: it takes no account of sensing.obstacles");
}

/** Also warns of a goal that cannot be met. */
function checkerFor(world: World, goal: CoverageGoal, warn: Warn): CoverageChecker {
  const { k, field } = goal;
  warnOfGoal(world, goal, warn);
  const checker = new CoverageChecker(world, k, field);
  if (!checker.coverable) warn(`no part of the field is in range of ${k} node(s): check coverage and sensing.range`);
  return checker;
}

export const coverageScenery: Scenery = (world, warn) => {
  const goal = world.site.scenario.coverage;
  if (goal) checkerFor(world, goal, warn);
};

export const coverageFeature: Feature<CoverageResult> = (world, warn, link) => {
  const goal = world.site.scenario.coverage;
  if (!goal) return undefined;
  const { k, field, from, to } = goal;
  const checker = checkerFor(world, goal, warn);
  world.watch({ changed: (node) => checker.changed(node) });
  const logs = distanceLogs(world, link, goal);
  const series: CoverageOutcome["series"] = { time: [], covered: [], awake: [] };
  // A hair short, so that rounding does not push the last step past the end.
  world.every((world.site.duration / SERIES_STEPS) * (1 - 1e-12), () => {
    checker.followMoves();
    series.time.push(Number(world.queue.seconds.toPrecision(9)));
    series.covered.push(checker.share);
    series.awake.push(checker.awake);
    for (const log of logs) log.sample();
  });
  return () => {
    const [truth, gateway] = logs.map((log) => log.view());
    return {
      coverage: {
        ...checker.score(),
        k,
        field: field ?? null,
        series: structuredClone(series),
        holes: link.station.holes.list(),
        ...(from && to && { distances: { from, to, truth, gateway } }),
      },
    };
  };
};
