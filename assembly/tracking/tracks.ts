// The targets whose positions this node fixes, and the ranges that it has gathered for each in this round.
import { entryAt } from "../kernel/table";
import { Filter, forgetEstimate, isAlive, predict } from "./filter";

/** One node's range to a target, and where that node was. */
@unmanaged
export class Range {
  xMm: f32;
  yMm: f32;
  /** Above the target. */
  heightMm: f32;
  rangeMm: f32;
}

export const enum TrackState {
  Free,
  /** It takes ranges, and this round's fix is still to be made. */
  Gathering,
  /** The fix is under way, so the track takes no more ranges. */
  Fixing,
  /** This round's fix has been made, or there were too few ranges. */
  Done,
  /** Another node fixes the target now, and has yet to be sent this track. */
  HandingOver,
}

@unmanaged
export class Track extends Filter {
  rangeCount: u8;
  target: u16;
  state: TrackState;
  /** Where its ranges start in the pool. */
  firstRange: i32;
}

@unmanaged
class Pool {
  /** In this round. */
  rangesPerTrack: i32;
}

/** Targets beyond these get no fix until there is room. */
export const MAX_TRACKS = 8;
/** Shared evenly among the tracks. Trackers speak first, so it is others' ranges that find no room. */
const MAX_RANGES = 3 * MAX_TRACKS;

const tracks: usize = memory.data(MAX_TRACKS * offsetof<Track>(), 4);
const ranges: usize = memory.data(MAX_RANGES * offsetof<Range>(), 4);
const pool = changetype<Pool>(memory.data(offsetof<Pool>(), 4));

export function trackAt(index: i32): Track {
  return entryAt<Track>(tracks, MAX_TRACKS, index);
}

/** Only for a track that has gathered in this round. */
export function rangeAt(track: Track, index: i32): Range {
  return entryAt<Range>(ranges, MAX_RANGES, track.firstRange + index);
}

/** Room for one more of a gathering track's ranges, or null if it has its share. */
export function addRange(track: Track): Range | null {
  if (<i32>track.rangeCount >= pool.rangesPerTrack) return null;
  track.rangeCount++;
  return rangeAt(track, track.rangeCount - 1);
}

/** The target's track, or else a free one, or else null. */
function trackFor(target: u16): Track | null {
  let free: Track | null = null;
  for (let i = 0; i < MAX_TRACKS; i++) {
    const track = trackAt(i);
    if (track.state == TrackState.Free) free = track;
    else if (track.target == target) return track;
  }
  return free;
}

export function gatheringTrack(target: u16): Track | null {
  const track = trackFor(target);
  return track && track.state == TrackState.Gathering ? track : null;
}

/** A handover has one round in which to go out. */
function stateAfterRound(track: Track): TrackState {
  switch (track.state) {
    case TrackState.Gathering:
    case TrackState.Fixing:
    case TrackState.Done:
      return isAlive(track) ? TrackState.HandingOver : TrackState.Free;
    case TrackState.HandingOver:
    case TrackState.Free:
      return TrackState.Free;
    default:
      assert(false, "a track is in a known state");
      return TrackState.Free;
  }
}

/** Moves every track on to a new round. Those that `gatherFor` does not then take up are handed over. */
export function advanceTracks(): void {
  for (let i = 0; i < MAX_TRACKS; i++) {
    const track = trackAt(i);
    predict(track);
    track.state = stateAfterRound(track);
  }
}

/** Has a track gather the target's ranges in this round. False if there is no room for it. */
export function gatherFor(target: u16): bool {
  const track = trackFor(target);
  if (!track) return false;
  if (track.state == TrackState.Free) forgetEstimate(track);
  track.state = TrackState.Gathering;
  track.target = target;
  return true;
}

/** Empties the pool, and shares it among the tracks that gather, of which there are `gathering`. */
export function dividePool(gathering: i32): void {
  pool.rangesPerTrack = MAX_RANGES / max(gathering, 1);
  let firstRange = 0;
  for (let i = 0; i < MAX_TRACKS; i++) {
    const track = trackAt(i);
    if (track.state != TrackState.Gathering) continue;
    track.firstRange = firstRange;
    track.rangeCount = 0;
    firstRange += pool.rangesPerTrack;
  }
  assert(firstRange <= MAX_RANGES, "the shares fit in the pool");
}
