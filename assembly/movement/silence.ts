// For each member of the plan, the beats since anybody heard from it. Every node counts up, a member keeps its own
// count at 0, and neighbours take the lesser of their counts. So a count stays low while its member lives.
import { clearBytes, copyBytes } from "../kernel/bytes";
import { me } from "./motor";
import { inEarshot, plan, postOf } from "./plan";
import { MAX_MOVERS } from "./solvers/index";
import { List } from "./solvers/memory";

const silences = changetype<List<u8>>(memory.data(MAX_MOVERS, 1));

export function clearSilences(): void {
  clearBytes(changetype<usize>(silences), MAX_MOVERS);
}

export function countSilentBeat(): void {
  for (let i = 0; i < plan.count; i++) {
    if (i == plan.ownIndex) silences.set(i, 0);
    else if (silences.get(i) < u8.MAX_VALUE) silences.set(i, silences.get(i) + 1);
  }
}

/** From a neighbour with the same roll, whose counts are therefore for the same members. */
export function mergeSilences(theirs: List<u8>): void {
  for (let i = 0; i < MAX_MOVERS; i++) silences.set(i, min(silences.get(i), theirs.get(i)));
}

export function writeSilences(to: List<u8>): void {
  copyBytes(changetype<usize>(to), changetype<usize>(silences), MAX_MOVERS);
}

/** Whether a member that should be heard from here has been silent for longer than this. */
export function missesSomebody(patienceBeats: i32): bool {
  for (let i = 0; i < plan.count; i++) {
    if (<i32>silences.get(i) > patienceBeats && inEarshot(me, postOf(i))) return true;
  }
  return false;
}
