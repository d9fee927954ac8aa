import type { Point, Waypoint } from "../../base/model.js";
import { legAt, positionAt } from "../../plan/tracking/path.js";
import type { Position } from "../../plan/tracking/regions.js";
import type { PlacedNode } from "./site.js";

/** Where a node truly is, and has been. Times are seconds. */
export class Body {
  /** Its past, and the end of the move under way or its carrier's whole route. One waypoint if it never moves. */
  readonly path: Waypoint[];
  readonly carried: boolean;
  /** Metres driven in the past that has been forgotten. */
  private drivenEarlier = 0;

  constructor({ x, y, z = 0, path }: Pick<PlacedNode, "x" | "y" | "z" | "path">) {
    this.path = path
      ? path.map((waypoint) => [waypoint[0], waypoint[1], waypoint[2], waypoint[3] ?? z])
      : [[0, x, y, z]];
    this.carried = path !== undefined;
  }

  at(time: number): Position {
    return positionAt(this.path, time);
  }

  /** Drops the rest of the move under way. */
  stop(time: number): void {
    const here = this.at(time);
    while (this.path.length > 0 && this.path[this.path.length - 1][0] >= time) this.path.pop();
    this.path.push([time, ...here]);
  }

  /** Call `stop` first. */
  head([dx, dy]: Point, arrival: number): void {
    const [time, x, y, z] = this.path[this.path.length - 1];
    if (arrival > time) this.path.push([arrival, x + dx, y + dy, z]);
  }

  isMoving(time: number): boolean {
    return this.carried || this.path[this.path.length - 1][0] > time;
  }

  /** A move under way goes on from the new place, as far and in the same direction. A carrier stays there. */
  displace(time: number, [x, y]: Point): void {
    const [fromX, fromY, z] = this.at(time);
    const ahead = this.carried ? [] : this.path.filter(([when]) => when > time);
    this.drivenEarlier = this.driven(time);
    this.path.length = 0;
    this.path.push([time, x, y, z]);
    for (const [when, toX, toY] of ahead) this.path.push([when, x + toX - fromX, y + toY - fromY, z]);
  }

  /** Drops the legs that have ended. */
  forgetPast(time: number): void {
    const leg = legAt(this.path, time);
    if (leg === 0 || this.carried) return;
    this.drivenEarlier = this.driven(this.path[leg][0]);
    this.path.splice(0, leg);
  }

  /** Metres that its own motor has driven. */
  driven(time: number): number {
    let metres = this.drivenEarlier;
    for (let leg = 1; !this.carried && leg < this.path.length && this.path[leg - 1][0] < time; leg++) {
      const [x, y] = this.at(Math.min(time, this.path[leg][0]));
      metres += Math.hypot(x - this.path[leg - 1][1], y - this.path[leg - 1][2]);
    }
    return metres;
  }
}
