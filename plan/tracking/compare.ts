import { InputError } from "../../base/errors.js";
import type { Sensor, Track } from "../../base/model.js";
import { Random } from "../../base/random.js";
import { POLICIES, type Policy } from "../../host/records/tracking.js";
import { optimalHolds } from "./optimum.js";
import { plyOf, trustedPicksFor } from "./ply.js";
import { Referee } from "./referee.js";
import type { Region } from "./regions.js";
import { RegionIndex, type Visit } from "./visits.js";

export interface CompareOptions {
  /** All of them by default. */
  policies?: readonly Policy[];
  /** Trackers that hold each target at once; 1 by default. */
  k?: number;
  seed?: number;
  /** Seconds between range readings; 0.1 by default. */
  period?: number;
  /**
   * Whether `predictive` leaves a target that appears among several nodes untracked until its second reading, as the
   * firmware does. False by default, so that every policy holds every target at all times.
   */
  awaitHeading?: boolean;
}

export interface Assigned {
  assignments: number;
  /** Of the time that targets are in range, the share in which they are held. */
  trackedFraction: number;
  /** For each track, who holds it when. */
  holds: Visit[][];
}

export interface Comparison {
  ply: number;
  optimal: Assigned;
  policies: Partial<Record<Policy, Assigned>>;
}

/** `spans` may overlap. */
function secondsIn(spans: readonly Visit[]): number {
  let [seconds, end] = [0, -Infinity];
  for (const { from, until } of spans.toSorted((a, b) => a.from - b.from)) {
    seconds += Math.max(0, until - Math.max(from, end));
    end = Math.max(end, until);
  }
  return seconds;
}

/** Holds can fall short of the optimum's only at their start. */
function assigned(holds: Visit[][], optimal: Visit[][]): Assigned {
  const inRange = optimal.reduce((sum, own) => sum + secondsIn(own), 0);
  const waited = holds.reduce((sum, [first], i) => sum + (first ? first.from - optimal[i][0].from : 0), 0);
  return {
    assignments: holds.reduce((sum, { length }) => sum + length, 0),
    trackedFraction: inRange > 0 ? 1 - waited / inRange : 1,
    holds,
  };
}

/** Runs online policies and the offline optimum over the same exact crossings. */
export function comparePolicies(
  regions: readonly Region[],
  tracks: readonly Track[],
  { policies = POLICIES, k = 1, seed = 1, period = 0.1, awaitHeading = false }: CompareOptions = {},
): Comparison {
  if (new Set(regions.map(({ shape }) => shape)).size > 1) throw new InputError("regions must all have one shape");
  if (!Number.isInteger(k) || k < 1) throw new InputError(`k must be a whole number from 1, not ${k}`);
  if (!(period > 0)) throw new InputError(`period must be above 0, not ${period}`);
  const index = new RegionIndex(regions);
  const visits = tracks.map(({ path }) => index.visitsOf(path));
  const ply = plyOf(index);
  const optimal = visits.map((own) => optimalHolds(own, k));
  const trustedPicks = trustedPicksFor(ply, k);
  const run = (policy: Policy): Assigned => {
    const random = new Random(seed, "ranks");
    const referee = new Referee(regions, { policy, k, period, trustedPicks, awaitHeading, random });
    return assigned(
      tracks.map(({ path }, i) => referee.follow(path, visits[i])),
      optimal,
    );
  };
  return {
    ply,
    optimal: assigned(optimal, optimal),
    policies: Object.fromEntries(policies.map((policy) => [policy, run(policy)])),
  };
}

/** Sensing is in three dimensions only when targets have heights: a walker on a floor plan has none. */
export function hasHeights(tracks: readonly Track[]): boolean {
  return tracks.some(({ path }) => path.some((waypoint) => waypoint[3] !== undefined));
}

/** Whether nodes and targets all lie on one line along x, as the `interval` policy assumes. */
export function isOneDimensional(sensors: readonly Sensor[], tracks: readonly Track[]): boolean {
  const line = sensors[0]?.y;
  return sensors.every(({ y }) => y === line) && tracks.every(({ path }) => path.every(([, , y]) => y === line));
}

export function regionOf({ x, y, z = 0 }: Sensor, radius: number, spatial: boolean): Region {
  return spatial ? { shape: "sphere", x, y, z, radius } : { shape: "disk", x, y, radius };
}
