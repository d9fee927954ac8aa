// Generated targets. Each has its own stream, so adding one leaves the others' paths as they were.
import type { Point, Waypoint } from "../../base/model.js";
import { boxAround } from "../../base/polygon.js";
import { Random } from "../../base/random.js";
import type { GaussMarkov, NodeSpec, RandomWaypoint, Scenario } from "../scenario.js";

type Area = [least: Point, most: Point];

/** A path without end, waypoint by waypoint. */
export type Walk = Generator<Waypoint, never>;

function placeIn([least, most]: Area, random: Random): Point {
  return [random.between(least[0], most[0]), random.between(least[1], most[1])];
}

/** Walks to a uniform place at a uniform speed, pauses, and goes on. */
function* randomWaypoints({ speed, pause }: RandomWaypoint, area: Area, random: Random): Walk {
  let [x, y] = placeIn(area, random);
  for (let time = 0; ;) {
    yield [time, x, y];
    const next = placeIn(area, random);
    time += Math.max(1e-3, Math.hypot(next[0] - x, next[1] - y) / random.between(...speed));
    [x, y] = next;
    if (pause === 0) continue;
    yield [time, x, y];
    time += pause;
  }
}

/** Each part of the velocity is a first-order autoregressive process, and the walls reflect. */
function* gaussMarkovSteps({ speed, memory, step }: GaussMarkov, area: Area, random: Random): Walk {
  const place = placeIn(area, random);
  // Two normal parts of this spread make a speed whose mean is `speed`.
  const spread = speed * Math.sqrt(2 / Math.PI);
  const velocity = place.map(() => spread * random.normal());
  for (let count = 0; ; count++) {
    yield [count * step, ...place];
    for (const axis of [0, 1]) {
      const [least, most] = [area[0][axis], area[1][axis]];
      velocity[axis] = memory * velocity[axis] + Math.sqrt(1 - memory * memory) * spread * random.normal();
      place[axis] += velocity[axis] * step;
      if (place[axis] >= least && place[axis] <= most) continue;
      velocity[axis] = -velocity[axis];
      const mirrored = 2 * (place[axis] < least ? least : most) - place[axis];
      place[axis] = Math.min(most, Math.max(least, mirrored));
    }
  }
}

/** None if the scenario lists its targets. */
export function walksOf({ targets, seed }: Scenario, nodes: readonly NodeSpec[]): Walk[] {
  if (Array.isArray(targets)) return [];
  const { count, area } = "randomWaypoint" in targets ? targets.randomWaypoint : targets.gaussMarkov;
  const box = boxAround(area ?? nodes.map(({ x, y }) => [x, y]));
  return Array.from({ length: count }, (_, i) => {
    const random = new Random(seed, `target ${i}`);
    return "randomWaypoint" in targets
      ? randomWaypoints(targets.randomWaypoint, box, random)
      : gaussMarkovSteps(targets.gaussMarkov, box, random);
  });
}
