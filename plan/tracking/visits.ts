import Flatbush from "flatbush";
import type { Waypoint } from "../../base/model.js";
import { positionOf } from "./path.js";
import { boxOf, type Region, spansInside } from "./regions.js";

/** A longest stretch of time that a target spends in one region. */
export interface Visit {
  region: number;
  from: number;
  until: number;
}

/** Crossings that rounding alone sets apart are one instant. */
function sameInstant(earlier: number, later: number): boolean {
  return later - earlier <= 1e-9 + 1e-15 * Math.abs(later);
}

/** Regions, indexed so that a move meets only those near it. */
export class RegionIndex {
  private readonly boxes: Flatbush | undefined;

  constructor(readonly regions: readonly Region[]) {
    if (regions.length === 0) return;
    this.boxes = new Flatbush(regions.length);
    for (const region of regions) {
      // The index takes sums of coordinates, which must stay finite.
      const [minX, minY, maxX, maxY] = boxOf(region);
      this.boxes.add(minX, Math.max(minY, -1e15), maxX, Math.min(maxY, 1e15));
    }
    this.boxes.finish();
  }

  /** Regions whose boxes meet this one. */
  near(minX: number, minY: number, maxX: number, maxY: number): number[] {
    return this.boxes?.search(minX, minY, maxX, maxY) ?? [];
  }

  /** Every visit of a path, from its exact boundary crossings. */
  visitsOf(path: readonly Waypoint[]): Visit[] {
    const visits: Visit[] = [];
    const latest = new Map<number, Visit>();
    for (let leg = 1; leg < path.length; leg++) {
      const [start, end] = [path[leg - 1][0], path[leg][0]];
      const [a, b] = [positionOf(path[leg - 1]), positionOf(path[leg])];
      const timeOf = (share: number): number => (share === 1 ? end : start + share * (end - start));
      const near = this.near(Math.min(a[0], b[0]), Math.min(a[1], b[1]), Math.max(a[0], b[0]), Math.max(a[1], b[1]));
      for (const region of near) {
        for (const [from, to] of spansInside(this.regions[region], a, b)) {
          const last = latest.get(region);
          if (last && sameInstant(last.until, timeOf(from))) {
            last.until = timeOf(to);
          } else {
            visits.push({ region, from: timeOf(from), until: timeOf(to) });
            latest.set(region, visits[visits.length - 1]);
          }
        }
      }
    }
    return visits;
  }
}

/** The crossings of one instant. */
export interface Instant<V extends Visit = Visit> {
  time: number;
  left: V[];
  entered: V[];
}

/** Groups crossings by instant, in order of time. A visit that begins and ends in one instant is dropped. */
export function instantsOf<V extends Visit>(visits: readonly V[]): Instant<V>[] {
  const times = Float64Array.from(visits.flatMap(({ from, until }) => [from, until])).sort();
  const instants: Instant<V>[] = [];
  const instantAt = new Map<number, Instant<V>>();
  for (const time of times) {
    if (instants.length === 0 || !sameInstant(instants[instants.length - 1].time, time)) {
      instants.push({ time, left: [], entered: [] });
    }
    instantAt.set(time, instants[instants.length - 1]);
  }
  for (const visit of visits) {
    const [start, end] = [instantAt.get(visit.from), instantAt.get(visit.until)];
    if (start === end) continue;
    start?.entered.push(visit);
    end?.left.push(visit);
  }
  return instants;
}
