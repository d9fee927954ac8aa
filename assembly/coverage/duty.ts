// Decides when this node is on duty, and when its sensor may sleep. docs/sleep.md has the argument.
//
// Others count only on nodes that are on duty. A node that resigns goes on sensing until its disk is covered by
// neighbours heard on duty after it resigned, so two nodes never both leave counting on each other, whatever is lost.
import { BROADCAST, EventKind } from "../kernel/abi";
import { copyBytes } from "../kernel/bytes";
import { after, due } from "../kernel/clock";
import { event, mailbox } from "../kernel/event";
import { self } from "../kernel/kernel";
import { report } from "../kernel/picket";
import { randomBelow } from "../kernel/random";
import { announce, own, sendBeacon } from "../net/beacon";
import { collect } from "../net/collection";
import { maxAgeUs } from "../net/link";
import { keepSensing } from "../net/power";
import { paceUs } from "../net/setting";
import { clearToWake } from "../net/wakeup";
import { COVERAGE_SETTING, HOLE_REPORT, HoleReport } from "../records/coverage";
import { sensing } from "../tracking/sensing";
import { heldTargets } from "../tracking/tracker";
import { DISK_BYTES, diskAt, DiskFlag, DISKS_END, gapMm, NEIGHBOURS, OWN_DISK } from "./disks";
import { coverage, findHole, hole, SETTING_BYTES } from "./holes";
import { keepNeighbours, News } from "./neighbours";

/** Between reviews while nothing changes. */
const REVIEW_PACES: u32 = 32;
/** A node that has offered to relieve others lets this many reviews pass before it offers again. */
const RELIEF_PAUSE: u32 = 12;
/** It relieves only those whose charge is not above its own by more than this, of 255. */
const CHARGE_MARGIN: u32 = 24;

@unmanaged
class Duty {
  reviewUs: u32;
  /** While `resigning`, when no beacon from before the resignation can arrive any more. */
  resignedUs: u32;
  /** Since the last change nearby. */
  quietReviews: u32;
  reliefPause: u32;
  /** The shift ends when the charge falls below this. */
  shiftCharge: u32;
  resigning: bool;
  /** It will go on or off duty as soon as the channel is clear. */
  switching: bool;
  asleep: bool;
}

const state = changetype<Duty>(memory.data(offsetof<Duty>()));

function needed(flag: DiskFlag): bool {
  return findHole(OWN_DISK, 0, flag);
}

function reviewIn(paces: u32, spreadPaces: u32): void {
  state.reviewUs = after(paces * paceUs() + randomBelow(spreadPaces * paceUs()));
  state.switching = false;
}

/** Whether two or more neighbours could resign if this node went on duty. */
function couldRelieveTwo(): bool {
  for (let at = OWN_DISK; at < DISKS_END; at += DISK_BYTES) {
    if (at == OWN_DISK || diskAt(at).flags != 0) diskAt(at).flags |= <u8>DiskFlag.Staying;
  }
  let relieved = 0;
  for (let at = NEIGHBOURS; at < DISKS_END && relieved < 2; at += DISK_BYTES) {
    const disk = diskAt(at);
    if (disk.flags == 0 || disk.charge > own.charge + CHARGE_MARGIN || gapMm(disk, diskAt(OWN_DISK)) >= 0) continue;
    disk.flags ^= <u8>DiskFlag.Staying;
    if (findHole(at, 0, DiskFlag.Staying)) disk.flags ^= <u8>DiskFlag.Staying;
    else relieved++;
  }
  diskAt(OWN_DISK).flags = 0;
  return relieved == 2;
}

function reportHole(): void {
  const mine = diskAt(OWN_DISK);
  mine.flags = <u8>DiskFlag.Known;
  if (coverage.corners != 0 && findHole(OWN_DISK, mine.rangeMm >> 6, DiskFlag.Known)) {
    report(HOLE_REPORT, changetype<usize>(hole), offsetof<HoleReport>());
    collect(HOLE_REPORT, changetype<usize>(hole), offsetof<HoleReport>());
  }
  mine.flags = 0;
}

function review(): void {
  reviewIn(REVIEW_PACES, 4);
  const onDuty = own.dutyRangeMm != 0;
  state.switching = needed(DiskFlag.Known) != onDuty;
  if (onDuty) {
    if (own.charge < state.shiftCharge) state.switching = true;
    // Not at the first review, when others may still be about to fill it.
    if ((state.quietReviews++ & 3) == 1) reportHole();
  } else if (state.reliefPause != 0) {
    state.reliefPause--;
  } else if (!state.switching) {
    state.switching = couldRelieveTwo();
  }
}

function switchDuty(): void {
  if (own.dutyRangeMm == 0) {
    own.dutyRangeMm = sensing.rangeMm;
    state.asleep = false;
    state.shiftCharge = (<u32>own.charge * 5) >> 3;
    if (!needed(DiskFlag.Known)) state.reliefPause = RELIEF_PAUSE;
    // Those whom it relieves resign first.
    reviewIn(5, 2);
  } else {
    own.dutyRangeMm = 0;
    state.resigning = true;
    state.resignedUs = after(maxAgeUs());
    for (let at = NEIGHBOURS; at < DISKS_END; at += DISK_BYTES) diskAt(at).flags &= <u8>DiskFlag.Known;
    onNews(News.Change);
  }
  sendBeacon(BROADCAST, 0);
  announce();
}

function onNews(news: News): void {
  const onDuty = own.dutyRangeMm != 0;
  if (!onDuty && (!state.asleep || news & News.Loss)) state.asleep = !needed(DiskFlag.Confirmed);
  if (news == News.Confirmation) return;
  state.quietReviews = 0;
  if (onDuty) reviewIn(1, 2);
  // The fullest batteries volunteer first.
  else if (needed(DiskFlag.Known)) reviewIn((255 - own.charge) >> 4, 4);
  // Relief waits until those who can simply resign have done so.
  else reviewIn(4, 12);
}

/** Call for every event, after tracking. */
export function runDuty(): void {
  if (event.kind == EventKind.Setting) {
    if (event.a == COVERAGE_SETTING) copyBytes(changetype<usize>(coverage), mailbox, min(event.length, SETTING_BYTES));
    return;
  }
  if (coverage.k != 0) {
    const mine = diskAt(OWN_DISK);
    const booting = event.kind == EventKind.Boot;
    // Until the battery has been measured.
    if (booting) own.charge = 255;
    const moved = booting || load<u64>(OWN_DISK) != load<u64>(changetype<usize>(self));
    store<u64>(OWN_DISK, load<u64>(changetype<usize>(self)));
    mine.rangeMm = sensing.rangeMm;
    if (state.resigning && due(state.resignedUs)) state.resigning = false;
    let news = keepNeighbours(booting, <u8>(state.resigning ? DiskFlag.Known : DiskFlag.Known | DiskFlag.Confirmed));
    if (moved) {
      news |= News.Loss;
      if (own.dutyRangeMm != 0) announce();
    }
    if (news != News.None) onNews(news);
    while (due(state.reviewUs)) review();
    if (state.switching && clearToWake()) switchDuty();
  }
  // A node that has a target in hand first sees it out.
  if (!state.asleep || heldTargets() > 0) keepSensing();
}
