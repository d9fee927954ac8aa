import type { Point } from "../../base/model.js";
import { legAt, positionAt } from "../../plan/tracking/path.js";
import type { Walk } from "../core/wanderers.js";
import type { World } from "../core/world.js";
import type { Truth } from "./truth.js";

/** The targets of a run without end. It changes the paths of the site's `tracks` in place. */
export class LiveTargets {
  /** By index in `tracks`: the generated ones that nobody has moved. */
  private readonly walks: Map<number, Walk>;

  constructor(private readonly world: World) {
    this.walks = new Map(world.site.walks.entries());
  }

  /** Draws generated paths for this many seconds ahead, and drops what lies behind. */
  drawAhead(seconds: number): void {
    const { site, queue } = this.world;
    const until = queue.seconds + seconds;
    const longer: number[] = [];
    for (const [target, walk] of this.walks) {
      const { path } = site.tracks[target];
      path.splice(0, legAt(path, queue.seconds));
      if (path[path.length - 1][0] < until) longer.push(target);
      while (path[path.length - 1][0] < until) path.push(walk.next().value);
    }
    this.world.reroute(longer);
  }

  /** It keeps its height, and stays for ever. */
  put(target: number, [x, y]: Point): void {
    const { site, queue } = this.world;
    const { path } = site.tracks[target];
    const [, , z] = positionAt(path, queue.seconds);
    this.walks.delete(target);
    path.splice(0, path.length, [queue.seconds, x, y, z], [Infinity, x, y, z]);
    this.world.reroute([target]);
  }

  present(): Truth["targets"] {
    const { site, queue } = this.world;
    return site.tracks
      .filter(({ path }) => path[0][0] <= queue.seconds && queue.seconds <= path[path.length - 1][0])
      .map(({ id, path }) => {
        const [x, y] = positionAt(path, queue.seconds);
        return { id, x, y };
      });
  }
}
