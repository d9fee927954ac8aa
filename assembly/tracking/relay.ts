// Holders that cannot hear each other. A node that hears too many leases repeats those of a better holder from then on,
// so that the worse lets go, and stays out. Only what was just heard from the holder itself is repeated, and once.
import { after, due } from "../kernel/clock";
import { event } from "../kernel/event";
import { randomBelow } from "../kernel/random";
import { claimsAbove, holderCount } from "./claims";
import { tracking } from "./policy";
import { isLease } from "./score";
import { Target } from "./targets";
import { relayWindowUs } from "./timing";

const NOBODY: u16 = 0;
/** A duplicate that a lost frame made ends by itself before so many leases. Repeating would only add to the load. */
const SURPLUS_LEASES = 2;

@unmanaged
class Relay {
  /** When the claims that are waiting go out, if no other frame takes them along. */
  atUs: u32;
}

const relay = changetype<Relay>(memory.data(offsetof<Relay>(), 4));

/** The more holders there are, the fuller their leases make the channel, and the less one too many matters. */
function surplusLeasesToAct(places: i32): u8 {
  return <u8>(SURPLUS_LEASES * places * places);
}

/** Call after a claim that was heard from the node that makes it. */
export function considerRelay(target: Target, score: u32, address: u32): void {
  const places = <i32>tracking.k;
  if (holderCount(target) <= places) {
    target.surplusLeases = 0;
  } else if (isLease(score)) {
    const isSurplus = claimsAbove(target, score, address) >= places;
    if (isSurplus) target.surplusLeases++;
    else if (target.surplusLeases >= surplusLeasesToAct(places)) target.relayedAddress = <u16>address;
  }
  if (address != target.relayedAddress) return;
  target.relayedScore = <u16>score;
  target.relaying = true;
  const isPlanned = relay.atUs - event.nowUs < relayWindowUs();
  if (!isPlanned) relay.atUs = after(randomBelow(relayWindowUs()));
}

/** Call when another node has repeated a claim. If it was the quicker, the job is left to it. */
export function yieldRelay(target: Target, address: u32): void {
  if (!target.relaying || address != target.relayedAddress) return;
  target.relaying = false;
  target.relayedAddress = NOBODY;
}

/** Call when the claim has gone into a frame. The job ends with the lease. */
export function onRelayed(target: Target): void {
  target.relaying = false;
  if (!isLease(target.relayedScore)) target.relayedAddress = NOBODY;
}

export function relayIsDue(target: Target): bool {
  return target.relaying && due(relay.atUs);
}
