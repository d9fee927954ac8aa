// The firmware's tracking policies for `picket track`, which plays every node's part on one contender at a time.
import { clearBytes } from "../kernel/bytes";
import { hasSureRate, poolRates } from "../tracking/course";
import { challenges, Contender, countRival, forgetRivals, scoreOf, tracking } from "../tracking/policy";
import { assumeExact } from "../tracking/quality";
import { observe } from "../tracking/sight";

export { challenges, countRival, observe, scoreOf };

export function configure(policy: u8, trustedPicks: u8): void {
  tracking.policy = policy;
  tracking.trustedPicks = trustedPicks;
}

/** Call `forget` before it is used. */
export function newContender(): Contender {
  return changetype<Contender>(heap.alloc(offsetof<Contender>()));
}

/** Starts a contender afresh, with a sensor that it takes to be exact, and with what it was told of the speed. */
export function forget(contender: Contender, speedMmPerS: f32): void {
  clearBytes(changetype<usize>(contender), offsetof<Contender>());
  contender.speedMmPerS = speedMmPerS;
  assumeExact();
}

export function hearBid(contender: Contender, bidder: Contender, apartMm: f32): void {
  if (hasSureRate(bidder)) poolRates(contender, bidder.rangeMm, bidder.rateMmPerS, apartMm * apartMm);
}

export function enterPick(contender: Contender, candidate: bool, picks: u8): void {
  contender.candidate = candidate;
  contender.picks = picks;
  forgetRivals(contender);
}

export function speedOf(contender: Contender): f32 {
  return contender.speedMmPerS;
}
