import type { Point, Waypoint } from "../../../base/model.js";
import { ABI, EventKind, type NodeEvent } from "../../../host/abi/abi.js";
import { numberFor } from "../../../station/survey.js";
import type { SimNode } from "../../core/node.js";
import type { Observer } from "../../core/observer.js";
import type { World } from "../../core/world.js";
import type { Fence } from "../../../plan/barrier/fence.js";

export interface Crossing {
  target: string;
  t: number;
  x: number;
  y: number;
  /** Some node read the target within one sensing range, along its path, of this place. */
  caught: boolean;
}

interface Passage {
  crossing: Crossing;
  from: number;
  until: number;
}

const placeOf = ([, x, y]: Waypoint): Point => [x, y];

/** The time at which a path is `metres` on from `start`, going by `step` waypoints from the one at `next`. */
function timeAfter(path: readonly Waypoint[], start: Waypoint, next: number, step: number, metres: number): number {
  let here = start;
  for (let i = next; i >= 0 && i < path.length; here = path[i], i += step) {
    const length = Math.hypot(path[i][1] - here[1], path[i][2] - here[2]);
    if (length > metres) return here[0] + ((path[i][0] - here[0]) * metres) / length;
    metres -= length;
  }
  return here[0];
}

/** Finds each crossing of the barrier from the true paths, and watches the nodes' scans to see which are caught. */
export class Intruders implements Observer {
  private readonly passages = new Map<number, Passage[]>();

  constructor(
    private readonly world: World,
    fence: Fence,
  ) {
    const { tracks, scenario } = world.site;
    const { range } = scenario.sensing;
    tracks.forEach(({ id, path }, index) => {
      const passages = this.passages.get(numberFor(index)) ?? [];
      for (let leg = 1; leg < path.length; leg++) {
        const [a, b] = [path[leg - 1], path[leg]];
        for (const share of fence.crossings(placeOf(a), placeOf(b))) {
          const [t, x, y] = [0, 1, 2].map((part) => a[part]! + share * (b[part]! - a[part]!));
          passages.push({
            crossing: { target: id, t, x, y, caught: false },
            from: timeAfter(path, [t, x, y], leg - 1, -1, range),
            until: timeAfter(path, [t, x, y], leg, 1, range),
          });
        }
      }
      this.passages.set(numberFor(index), passages);
    });
  }

  event(_node: SimNode, { kind, data }: NodeEvent): void {
    if (kind !== EventKind.scan) return;
    const now = this.world.queue.seconds;
    for (let at = 0; at < data.length; at += ABI.readingBytes) {
      for (const { crossing, from, until } of this.passages.get(data[at] | (data[at + 1] << 8)) ?? []) {
        if (from <= now && now <= until) crossing.caught = true;
      }
    }
  }

  /** Those so far, in order of time. */
  crossings(): Crossing[] {
    return [...this.passages.values()]
      .flatMap((passages) => passages.map(({ crossing }) => ({ ...crossing })))
      .filter(({ t }) => t >= 0 && t <= this.world.queue.seconds)
      .sort((a, b) => a.t - b.t);
  }
}
