import type { Point } from "../../base/model.js";
import type { ServedTrack } from "../../io/station/api.js";
import type { TargetState } from "../../station/live/state.js";
import type { TrackPoint } from "../../station/localization/timeline.js";
import type { Client } from "./client.js";

export const TRAIL_SECONDS = 20;
const TRAIL_POINTS = 100;

/** Where each target has lately been. */
export class Trails {
  private readonly tracks = new Map<string, TrackPoint[]>();

  /** Puts the stored fixes that lead up to `t` before those that it has. */
  async load(client: Client, t: number): Promise<this> {
    const query = { from: Math.max(0, t - TRAIL_SECONDS), until: t, most: TRAIL_POINTS };
    for (const { id, points } of await client.get<ServedTrack[]>("tracks", query)) {
      const newer = this.tracks.get(id) ?? [];
      this.tracks.set(id, [...points.filter(([at]) => at < (newer[0]?.[0] ?? Infinity)), ...newer]);
    }
    return this;
  }

  extend(targets: readonly TargetState[], t: number): void {
    for (const { id, fix } of targets) {
      const track = this.tracks.get(id) ?? [];
      if (fix && fix.t > (track.at(-1)?.[0] ?? -Infinity)) track.push([fix.t, fix.x, fix.y, fix.uncertainty]);
      this.tracks.set(id, track);
    }
    for (const [id, track] of this.tracks) {
      while (track.length > 0 && track[0][0] < t - TRAIL_SECONDS) track.shift();
      if (track.length === 0) this.tracks.delete(id);
    }
  }

  of(id: string): Point[] {
    return (this.tracks.get(id) ?? []).map(([, x, y]) => [x, y]);
  }
}

/** A gap this many times the usual one is an absence. */
const ABSENCE_GAPS = 5;

/** A track as lines, broken where the target was away. */
export function visitsOf(track: readonly TrackPoint[]): Point[][] {
  const gaps = track.map(([t], i) => (i === 0 ? Infinity : t - track[i - 1][0]));
  const usual = [...gaps].sort((a, b) => a - b)[(gaps.length - 2) >> 1] ?? 0;
  const visits: Point[][] = [];
  track.forEach(([, x, y], i) => {
    if (gaps[i] > Math.max(TRAIL_SECONDS, ABSENCE_GAPS * usual)) visits.push([]);
    visits.at(-1)!.push([x, y]);
  });
  return visits;
}
