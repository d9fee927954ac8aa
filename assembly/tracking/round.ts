// The timetable of a round of localization: trackers share their ranges first, then the others, and then fixes are made.
import { since } from "../kernel/clock";
import { randomBelow } from "../kernel/random";
import { linkSetting } from "../net/link";
import { LocalizationSetting } from "../records/localization";
import { heldTargets } from "./tracker";

/** In slots from the start of a round. */
const TRACKERS_END_SLOT: u32 = 24;
const INSTANT_SLOT: u32 = 24;
const SHARING_END_SLOT: u32 = 72;
const FIRST_FIX_SLOT: u32 = 80;
const FIXING_END_SLOT: u32 = 112;

@unmanaged
export class Round {
  /** Periods since the network's time began. */
  number: u32;
  /** The moment for which all ranges are reckoned. */
  instantUs: u32;
  /** When this node shares its ranges, and when it begins its fixes. */
  shareUs: u32;
  fixUs: u32;
  /** It may still have something to share. */
  sharing: bool;
  /** It is the fixer of some target. */
  isFixer: bool;
  /** It still has fixes to make. */
  fixing: bool;
  /** Its ranges come from signal strengths. */
  byStrength: bool;
}

export const localization = changetype<LocalizationSetting>(memory.data(offsetof<LocalizationSetting>(), 4));
export const round = changetype<Round>(memory.data(offsetof<Round>(), 4));

/** A random time from the start of one slot to the start of a later one. */
function randomBetweenUs(firstSlot: u32, endSlot: u32): u32 {
  return firstSlot * linkSetting.slotUs + randomBelow((endSlot - firstSlot) * linkSetting.slotUs);
}

export function scheduleRound(startUs: u32): void {
  round.sharing = since(startUs) < SHARING_END_SLOT * linkSetting.slotUs;
  round.instantUs = startUs + INSTANT_SLOT * linkSetting.slotUs;
  round.fixUs = startUs + randomBetweenUs(FIRST_FIX_SLOT, FIXING_END_SLOT);
  if (heldTargets() > 0) round.shareUs = startUs + randomBetweenUs(0, TRACKERS_END_SLOT);
  else round.shareUs = startUs + randomBetweenUs(TRACKERS_END_SLOT, SHARING_END_SLOT);
}
