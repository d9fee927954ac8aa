// The search for two neighbours that could both resign if this node went on duty. Each neighbour is tested once, and
// not again until the table changes.
import { own } from "../net/advert";
import { beginTest } from "./holes";
import { DiskSet, MAX_NEIGHBOURS, neighbourAt, neighbourhood, OWN_DISK, setOf, sharesCover } from "./neighbours";

/** A node relieves only those whose charge is not above its own by more than this. */
const CHARGE_MARGIN: u32 = 24;

@unmanaged
class Relief {
  /** Those that were on duty when the search began. */
  among: DiskSet;
  tested: DiskSet;
  /** The one under test. */
  candidate: DiskSet;
  /** The first that could resign, if there is one yet. */
  leaving: DiskSet;
}

const relief = changetype<Relief>(memory.data(offsetof<Relief>(), 8));

export function forgetRelief(): void {
  relief.among = 0;
}

/** Begins the test of the next neighbour. False if none is left. */
export function beginReliefTest(): bool {
  if (relief.among != neighbourhood.onDuty) {
    relief.among = neighbourhood.onDuty;
    relief.tested = 0;
    relief.leaving = 0;
  }
  for (let entry = 0; entry < MAX_NEIGHBOURS; entry++) {
    const neighbour = neighbourAt(entry);
    const isWeary = neighbour.charge <= own.charge + CHARGE_MARGIN;
    if ((relief.tested & setOf(entry)) != 0 || !isWeary || !sharesCover(entry)) continue;
    relief.candidate = setOf(entry);
    beginTest(neighbour, 0, (neighbourhood.onDuty | OWN_DISK) & ~(relief.candidate | relief.leaving));
    return true;
  }
  return false;
}

/** Takes the verdict of that test. */
export function relievesTwo(covered: bool): bool {
  relief.tested |= relief.candidate;
  if (!covered) return false;
  if (relief.leaving != 0) return true;
  relief.leaving = relief.candidate;
  return false;
}
