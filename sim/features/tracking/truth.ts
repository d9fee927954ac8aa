import type { Waypoint } from "../../../base/model.js";
import { blocks } from "../../../base/obstacles.js";
import { regionOf } from "../../../plan/tracking/compare.js";
import { clipPath, positionAt, relativePath } from "../../../plan/tracking/path.js";
import { RegionIndex, type Visit } from "../../../plan/tracking/visits.js";
import { numberFor } from "../../../station/survey.js";
import type { SimNode } from "../../core/node.js";
import type { World } from "../../core/world.js";

/** Lines of sight are tested this many times in a sensing period. */
const SIGHT_CHECKS = 4;

/** When a target is in each node's range, powered or not, and how to cut such a visit down to the parts in sight. */
interface Reach {
  inRange: Visit[];
  inSight(visit: Visit): Visit[];
}

/** When each node could truly sense a target: in range, in sight and powered. A visit's `region` is a node's index. */
export class Truth {
  private readonly still: SimNode[];
  private readonly index: RegionIndex;
  private readonly movers: { node: SimNode; around: RegionIndex }[];

  constructor(private readonly world: World) {
    const { spatial } = world.site;
    this.still = world.nodes.filter(({ body }) => body.path.length === 1);
    this.index = new RegionIndex(
      this.still.map(({ spec, body }) => {
        const [x, y, z] = body.at(0);
        return regionOf({ id: spec.id, x, y, z }, spec.range, spatial);
      }),
    );
    this.movers = world.nodes
      .filter(({ body }) => body.path.length > 1)
      .map((node) => ({ node, around: new RegionIndex([regionOf({ id: "", x: 0, y: 0 }, node.spec.range, spatial)]) }));
  }

  /** Up to now, of the target at this index of the site's `targetIds`. */
  visitsOfTarget(index: number): Visit[] {
    const { inRange, inSight } = this.reachOfTarget(index);
    return inRange.flatMap((visit) => this.whilePowered(visit)).flatMap(inSight);
  }

  /** `live` is `visitsOfTarget`, and `dead` is what nodes would have sensed while they had no power. */
  visitsByPower(index: number): { live: Visit[]; dead: Visit[] } {
    const { inRange, inSight } = this.reachOfTarget(index);
    return {
      live: inRange.flatMap((visit) => this.whilePowered(visit)).flatMap(inSight),
      dead: inRange.flatMap((visit) => this.whileUnpowered(visit)).flatMap(inSight),
    };
  }

  private reachOfTarget(index: number): Reach {
    const { site, queue } = this.world;
    if (!site.recording) return this.reachOf(site.tracks[index].path);
    return { inRange: site.recording.visitsOf(numberFor(index), queue.seconds), inSight: (visit) => [visit] };
  }

  private reachOf(wholePath: readonly Waypoint[]): Reach {
    const path = clipPath(wholePath, 0, this.world.queue.seconds);
    const inSight = (visit: Visit): Visit[] => this.whileInSight(visit, path);
    if (path.length === 0) return { inRange: [], inSight };
    const inRange = [
      ...this.index.visitsOf(path).map((visit) => ({ ...visit, region: this.still[visit.region].index })),
      ...this.movers.flatMap(({ node, around }) =>
        around.visitsOf(relativePath(path, node.body.path)).map((visit) => ({ ...visit, region: node.index })),
      ),
    ];
    return { inRange, inSight };
  }

  private whileUnpowered(visit: Visit): Visit[] {
    const powered = this.whilePowered(visit);
    return [visit.from, ...powered.map(({ until }) => until)]
      .map((from, i) => ({ region: visit.region, from, until: powered[i]?.from ?? visit.until }))
      .filter(({ from, until }) => from < until);
  }

  private whilePowered({ region, from, until }: Visit): Visit[] {
    return this.world.nodes[region].lives
      .map((life) => ({ region, from: Math.max(from, life[0]), until: Math.min(until, life[1]) }))
      .filter((visit) => visit.from < visit.until);
  }

  private whileInSight(visit: Visit, path: Waypoint[]): Visit[] {
    const { site, bodies } = this.world;
    const { obstacles, period } = site.scenario.sensing;
    if (obstacles.length === 0) return [visit];
    const steps = Math.ceil(((visit.until - visit.from) / period) * SIGHT_CHECKS);
    const timeAt = (step: number): number => visit.from + ((visit.until - visit.from) * step) / steps;
    const clear: Visit[] = [];
    for (let step = 0, open = false; step < steps; step++) {
      const [here, there] = [bodies[visit.region].at(timeAt(step + 0.5)), positionAt(path, timeAt(step + 0.5))];
      if (!site.spatial) there[2] = here[2];
      const seen = !blocks(obstacles, here, there);
      if (seen && !open) clear.push({ ...visit, from: timeAt(step) });
      if (seen) clear[clear.length - 1].until = timeAt(step + 1);
      open = seen;
    }
    return clear;
  }
}
