// The targets whose positions this node fixes, each with a Kalman filter at constant velocity.
import { clearBytes } from "../kernel/bytes";
import { LocalizationSetting } from "../records/localization";

export const localization = changetype<LocalizationSetting>(memory.data(offsetof<LocalizationSetting>()));

/** One node's range to a target, and where that node was. */
@unmanaged
export class Range {
  xMm: f32;
  yMm: f32;
  /** Above the target. */
  heightMm: f32;
  rangeMm: f32;
}

export const enum Duty {
  Free = 0,
  /** Another node fixes the target now, and has yet to be sent this track. */
  HandOver = 1,
  Gather = 2,
  Done = 3,
}

/** The filter counts time in rounds, and its two axes share one covariance. */
@unmanaged
export class Track {
  xMm: f32;
  yMm: f32;
  xMmPerRound: f32;
  yMmPerRound: f32;
  /** Of the position along one axis. */
  variance: f32;
  covariance: f32;
  velocityVariance: f32;
  target: u16;
  /** Rounds for which the last fix still counts. At 0 the filter holds nothing. */
  life: u8;
  duty: u8;
  /** This round's ranges, in the pool. */
  firstRange: u16;
  rangeCount: u16;
}

/** What a handover carries: all up to `duty`. */
export const FILTER_BYTES: i32 = offsetof<Track>("duty");
export const RANGE_BYTES: i32 = offsetof<Range>();
/** Targets beyond these get no fix until there is room. */
export const MAX_TRACKS = 8;
/** Shared evenly among the tracks. Trackers speak first, so it is others' ranges that find no room. */
export const MAX_RANGES = 3 * MAX_TRACKS;
const LIFE_ROUNDS: u8 = 5;

const table: usize = memory.data(MAX_TRACKS * offsetof<Track>());
const pool: usize = memory.data(MAX_RANGES * RANGE_BYTES);

export function trackAt(index: i32): Track {
  return changetype<Track>(table + index * offsetof<Track>());
}

export function rangeAt(track: Track, index: i32): Range {
  return changetype<Range>(pool + (track.firstRange + index) * RANGE_BYTES);
}

/** The target's track, or else a free one, or else null. */
export function trackFor(target: u32): Track | null {
  let free: Track | null = null;
  for (let i = 0; i < MAX_TRACKS; i++) {
    const track = trackAt(i);
    if (track.duty == Duty.Free) free = track;
    else if (track.target == target) return track;
  }
  return free;
}

/** Moves the track on by one round. */
export function predict(track: Track): void {
  const swerve = localization.swerveMm2;
  track.xMm += track.xMmPerRound;
  track.yMm += track.yMmPerRound;
  track.variance += track.covariance + track.covariance + track.velocityVariance + swerve / 3;
  track.covariance += track.velocityVariance + swerve / 2;
  track.velocityVariance += swerve;
  if (track.life > 0) track.life--;
}

/** Starts a track at a sensor, with no velocity. */
export function start(track: Track, at: Range, variance: f32): void {
  clearBytes(changetype<usize>(track), offsetof<Track>("target"));
  track.xMm = at.xMm;
  track.yMm = at.yMm;
  track.variance = variance;
  track.velocityVariance = localization.strideMm2;
}

/** Takes the position and its variance given the prediction and the ranges; the velocity follows by regression. */
export function correct(track: Track, xMm: f32, yMm: f32, variance: f32): void {
  const gain = track.covariance / track.variance;
  track.xMmPerRound += gain * (xMm - track.xMm);
  track.yMmPerRound += gain * (yMm - track.yMm);
  track.velocityVariance -= gain * gain * (track.variance - variance);
  track.covariance = gain * variance;
  track.xMm = xMm;
  track.yMm = yMm;
  track.variance = variance;
  // Nonsense, such as ranges that overflow, ends the track.
  track.life = variance > 0 && variance < Infinity ? LIFE_ROUNDS : 0;
}
