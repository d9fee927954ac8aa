// How much range a barrier needs to spare, when nodes know where they are by their survey and their wheels alone.
import { Failure } from "../../../base/errors.js";
import { Random } from "../../../base/random.js";
import { outlineOf } from "../../../plan/barrier/outline.js";
import { planBarrier } from "../../../plan/barrier/plan.js";
import { moversOf, plannedRangeOf, rangeOf } from "../../../station/barrier/settings.js";
import type { BarrierGoal } from "../../../station/deployment.js";
import type { Site } from "../../core/site.js";
import { type Disk, type Fence, fenceOf } from "../../../plan/barrier/fence.js";

/** Metres of sensing range, beyond what would close the barrier if every node stood at its post. */
export interface SpareRange {
  /** With this much, the first plan fails to close it about 3 times in 1,000. */
  needed: number;
  available: number;
}

interface Post {
  x: number;
  y: number;
  /** Of where its node ends, along each axis. */
  deviation: number;
}

const DRAWS = 1000;
const OPEN_DRAWS = 2;
const HALVINGS = 12;

/** The least spare range that closes the fence in all but a few draws of the nodes' errors. */
function neededFor(fence: Fence, posts: Post[], closingRange: number, random: Random): number {
  // The largest needs so far, least first.
  const worst = Array<number>(OPEN_DRAWS + 1).fill(0);
  for (let draw = 0; draw < DRAWS; draw++) {
    const errors = posts.map(({ deviation }) => [deviation * random.normal(), deviation * random.normal()]);
    const closesWith = (spare: number): boolean =>
      fence.covered(posts.map(({ x, y }, i): Disk => [x + errors[i][0], y + errors[i][1], closingRange + spare])) === 1;
    if (closesWith(worst[0])) continue;
    // With the largest error to spare, each node covers all that it would from its post.
    let [low, high] = [worst[0], errors.reduce((most, [dx, dy]) => Math.max(most, Math.hypot(dx, dy)), worst[0])];
    for (let i = 0; i < HALVINGS; i++) {
      const middle = (low + high) / 2;
      if (closesWith(middle)) high = middle;
      else low = middle;
    }
    worst[0] = high;
    worst.sort((a, b) => a - b);
  }
  return worst[0];
}

/** Nothing if nodes take fixes, have no error, or cannot reach the barrier's points. */
export function spareRangeOf({ scenario, survey }: Site, barrier: BarrierGoal): SpareRange | undefined {
  const { seed, motor, positioning, surveyError = 0 } = scenario;
  if (positioning || (motor.error === 0 && surveyError === 0)) return undefined;
  const { shape, minimize, epsilon } = barrier;
  const movers = moversOf(survey);
  const closingRange =
    "points" in shape ? plannedRangeOf(survey, barrier) : outlineOf(shape).closingRange(movers.length);
  try {
    const range = "points" in shape ? closingRange : undefined;
    const posts = planBarrier(movers, shape, { minimize, epsilon, range }).moves.map(({ x, y }, i) => {
      const driven = Math.hypot(x - movers[i].x, y - movers[i].y);
      return { x, y, deviation: Math.hypot(motor.error * driven, surveyError) };
    });
    const needed = neededFor(fenceOf(shape), posts, closingRange, new Random(seed, "spare range"));
    return { needed, available: rangeOf(survey) - closingRange };
  } catch (error) {
    if (error instanceof Failure) return undefined;
    throw error;
  }
}

/** To a hundredth, and up, so that the figure as printed is enough. */
const roundedUp = (value: number): number => Math.ceil(value * 100) / 100;

export function spareRangeWarning({ survey }: Site, { shape }: BarrierGoal, spare: SpareRange): string | undefined {
  const { needed, available } = spare;
  if (needed <= available) return undefined;
  const enough = roundedUp(rangeOf(survey) - available + needed);
  const margin = "points" in shape ? ` and barrier.margin to ${roundedUp(needed / enough)}` : "";
  return (
    `barrier: with no positioning, the errors of motor and survey call for ${roundedUp(needed)} m of spare range, ` +
    `and there is ${Math.max(0, available).toFixed(2)} m. Add positioning, or set sensing.range to ${enough}${margin}; ` +
    "a barrier that loses nodes needs more"
  );
}
