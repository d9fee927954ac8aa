// The timetable of a round of localization: trackers share their ranges first, then the others, and then fixes are made.
import { passed, since } from "../kernel/clock";
import { self } from "../kernel/kernel";
import { randomBelow } from "../kernel/random";
import { linkSetting } from "../net/link";
import { LocalizationSetting } from "../records/localization";
import { sensing } from "./sensing";
import { ROUGH_MEMORY_US } from "./sight";
import { heldTargets } from "./tracker";

/** In slots from the start of a round. */
const TRACKERS_END_SLOT: u32 = 24;
const SHARING_END_SLOT: u32 = 72;
const FIRST_FIX_SLOT: u32 = 80;
const FIXING_END_SLOT: u32 = 112;
/**
 * The instant is this many scans before the trackers have spoken. A range is best known where there are readings on
 * both sides of it, and one that is carried forward overshoots every turn.
 */
const HINDSIGHT_SCANS: u32 = 2;

@unmanaged
export class Round {
  /** Periods since the network's time began. */
  number: u32;
  /** The moment for which all ranges are reckoned. */
  instantUs: u32;
  /** Where on the map this node was then. It may ride a carrier, or drive. */
  xMm: f32;
  yMm: f32;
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

/** A range from signal strengths has no rate to carry it, and is as old as its smoothing makes it. */
function hindsightUs(): u32 {
  return round.byStrength ? ROUGH_MEMORY_US : min(HINDSIGHT_SCANS * sensing.periodUs, localization.periodUs / 2);
}

/** From an instant until its ranges are shared. The next round's instant may come before that round opens. */
export function isPlaceHeld(): bool {
  return !round.byStrength && passed(round.instantUs + (round.sharing ? 0 : localization.periodUs));
}

export function notePlace(): void {
  round.xMm = <f32>self.xMm;
  round.yMm = <f32>self.yMm;
}

export function scheduleRound(startUs: u32): void {
  round.sharing = since(startUs) < SHARING_END_SLOT * linkSetting.slotUs;
  round.instantUs = startUs + TRACKERS_END_SLOT * linkSetting.slotUs - hindsightUs();
  round.fixUs = startUs + randomBetweenUs(FIRST_FIX_SLOT, FIXING_END_SLOT);
  if (heldTargets() > 0) round.shareUs = startUs + randomBetweenUs(0, TRACKERS_END_SLOT);
  else round.shareUs = startUs + randomBetweenUs(TRACKERS_END_SLOT, SHARING_END_SLOT);
}
