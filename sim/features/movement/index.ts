import type { Barrier } from "../../../plan/barrier/types.js";
import type { Feature } from "../feature.js";
import { Closure } from "./closure.js";
import { fenceOf } from "../../../plan/barrier/fence.js";
import { type Crossing, Intruders } from "./intruders.js";
import { PlanLog } from "./plans.js";
import { prepareBarrier } from "./scenery.js";
import type { SpareRange } from "./spare-range.js";

export interface BarrierResult {
  /** In metres. */
  shape: Barrier;
  /** At the end, every part of it is in range of a live node whose sensor is on. */
  closed: boolean;
  /** When it first was. */
  closedAt?: number;
  /** The share of the run for which it was. */
  closedFraction: number;
  /** At the end, all live nodes follow one plan, which has just that many members. */
  agreed: boolean;
  /** Since when they have. */
  agreedAt?: number;
  /** Different plans that any node followed. */
  plans: number;
  /** Metres driven by one node, and by all. */
  mostMoved: number;
  totalMoved: number;
  /** With an error of motor or survey, and no `positioning`. */
  spareRange?: SpareRange;
  /** Crossings of the barrier by targets. */
  caught: number;
  missed: number;
  /** The first thousand. */
  crossings: Crossing[];
  /** At most 400 samples: the share that is covered, which is 1 when closed, and the plans that live nodes follow. */
  series: { t: number[]; covered: number[]; plans: number[] };
}

export interface MovementResult {
  barrier?: BarrierResult;
}

const SAMPLES = 400;
const CROSSINGS_LISTED = 1000;

export const movementFeature: Feature<MovementResult> = (world, warn) => {
  const { site, queue, nodes } = world;
  const { barrier } = site.scenario;
  if (!barrier) return undefined;
  const spareRange = prepareBarrier(world, barrier, warn);
  const fence = fenceOf(barrier.shape);
  const [closure, log, intruders] = [new Closure(world, fence), new PlanLog(world), new Intruders(world, fence)];
  for (const observer of [closure, log, intruders]) world.watch(observer);
  const series: BarrierResult["series"] = { t: [], covered: [], plans: [] };
  world.every(site.duration / SAMPLES, () => {
    series.t.push(Number(queue.seconds.toPrecision(9)));
    series.covered.push(Math.floor(closure.covered * 1e4) / 1e4);
    series.plans.push(log.plansNow);
  });
  return () => {
    const moved = nodes.map(({ body }) => body.driven(queue.seconds));
    const crossings = intruders.crossings();
    const caught = crossings.filter((crossing) => crossing.caught).length;
    return {
      barrier: {
        shape: barrier.shape,
        closed: closure.covered === 1,
        closedAt: closure.closedAt,
        closedFraction: closure.closedSeconds / (queue.seconds || 1),
        agreed: log.agreedAt !== undefined,
        agreedAt: log.agreedAt,
        plans: log.plansMade,
        mostMoved: moved.reduce((most, metres) => Math.max(most, metres)),
        totalMoved: moved.reduce((sum, metres) => sum + metres),
        spareRange,
        caught,
        missed: crossings.length - caught,
        crossings: crossings.slice(0, CROSSINGS_LISTED),
        series: structuredClone(series),
      },
    };
  };
};
