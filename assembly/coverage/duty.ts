// Decides when this node is on duty, and when its sensor may sleep. docs/sleep.md has the argument.
//
// Others count only on nodes that are on duty. A node that resigns goes on sensing until its disk is covered by
// neighbours heard on duty after it resigned, so two nodes never both leave counting on each other, whatever is lost.
import { EventKind } from "../kernel/abi";
import { after, due } from "../kernel/clock";
import { event } from "../kernel/event";
import { reportRecord, self } from "../kernel/kernel";
import { randomBelow } from "../kernel/random";
import { announce, own, sendBeacon } from "../net/beacon";
import { collectRecord } from "../net/collection";
import { Urgency } from "../net/queue";
import { maxAgeUs } from "../net/link";
import { keepSensing } from "../net/power";
import { paceUs } from "../net/setting";
import { clearToWake } from "../net/wakeup";
import { HOLE_REPORT } from "../records/coverage";
import { sensing } from "../tracking/sensing";
import { heldTargets } from "../tracking/tracker";
import { isAt, ownDisk, setDisk } from "./disks";
import { coverage, fieldIsBounded, readCoverageSetting } from "./field";
import { beginTest, countOn, findHole, hole } from "./holes";
import {
  forgetConfirmations,
  keepNeighbours,
  MAX_NEIGHBOURS,
  Neighbour,
  neighbourAt,
  news,
  sharesCover,
} from "./neighbours";

// The wait for a review is a number of paces, and a random part of a spread.
/** While nothing changes. */
const QUIET_PACES: u32 = 32;
const QUIET_SPREAD_PACES: u32 = 4;
/** On duty, after a change nearby. */
const RESIGN_PACES: u32 = 1;
const RESIGN_SPREAD_PACES: u32 = 2;
/** After going on duty, so that those whom it relieves resign first. */
const NEW_SHIFT_PACES: u32 = 5;
const NEW_SHIFT_SPREAD_PACES: u32 = 2;
/** Off duty and covered: relief waits until those who can simply resign have done so. */
const RELIEF_PACES: u32 = 4;
const RELIEF_SPREAD_PACES: u32 = 12;
/** Off duty beside a hole: a pace for each so much charge used, so that the fullest batteries volunteer first. */
const VOLUNTEER_CHARGE_PER_PACE: u32 = 16;
const VOLUNTEER_SPREAD_PACES: u32 = 4;

const FULL_CHARGE: u8 = 255;
/** A shift ends at this many eighths of the charge with which it began. */
const SHIFT_END_EIGHTHS: u32 = 5;
/** A node that has offered to relieve others lets this many reviews pass before it offers again. */
const RELIEF_PAUSE_REVIEWS: u32 = 12;
/** It relieves only those whose charge is not above its own by more than this. */
const RELIEF_CHARGE_MARGIN: u32 = 24;
/** A hole is reported once in so many quiet reviews, but not at the first, when others may be about to fill it. */
const HOLE_REPORT_REVIEWS: u32 = 4;
const FIRST_HOLE_REPORT_REVIEW: u32 = 1;
/** A hole is at a node's rim if it is within the range over this. */
const RIM_DIVISOR: u32 = 64;

@unmanaged
class Duty {
  reviewUs: u32;
  /** While `resigning`, when no beacon from before the resignation can arrive any more. */
  resignedUs: u32;
  /** Since the last change nearby. */
  quietReviews: u32;
  /** Reviews still to pass before it may offer relief. */
  reliefPause: u32;
  /** The shift ends when the charge falls below this. */
  shiftEndCharge: u32;
  resigning: bool;
  /** It will go on or off duty as soon as the channel is clear. */
  switching: bool;
  asleep: bool;
}

const state = changetype<Duty>(memory.data(offsetof<Duty>()));

function isOnDuty(): bool {
  return own.dutyRangeMm != 0;
}

function countOnNeighbours(): void {
  for (let i = 0; i < MAX_NEIGHBOURS; i++) {
    const neighbour = neighbourAt(i);
    if (neighbour.onDuty) countOn(neighbour);
  }
}

/** Whether the neighbours on duty leave a hole in this node's disk. */
function isNeeded(): bool {
  beginTest(ownDisk, 0);
  countOnNeighbours();
  return findHole();
}

function maySleep(): bool {
  beginTest(ownDisk, 0);
  for (let i = 0; i < MAX_NEIGHBOURS; i++) {
    const neighbour = neighbourAt(i);
    if (neighbour.onDuty && neighbour.confirmed) countOn(neighbour);
  }
  return !findHole();
}

/** Whether a neighbour could resign if this node went on duty, even with `alsoLeaving` gone. */
function couldRelieve(leaving: Neighbour, alsoLeaving: Neighbour | null): bool {
  if (!sharesCover(leaving) || leaving.charge > own.charge + RELIEF_CHARGE_MARGIN) return false;
  beginTest(leaving, 0);
  countOn(ownDisk);
  for (let i = 0; i < MAX_NEIGHBOURS; i++) {
    const neighbour = neighbourAt(i);
    if (neighbour.onDuty && neighbour != leaving && neighbour != alsoLeaving) countOn(neighbour);
  }
  return !findHole();
}

function couldRelieveTwo(): bool {
  let first: Neighbour | null = null;
  for (let i = 0; i < MAX_NEIGHBOURS; i++) {
    const neighbour = neighbourAt(i);
    if (!couldRelieve(neighbour, first)) continue;
    if (first) return true;
    first = neighbour;
  }
  return false;
}

function reportHoleAtRim(): void {
  if (!fieldIsBounded()) return;
  beginTest(ownDisk, ownDisk.rangeMm / RIM_DIVISOR);
  countOn(ownDisk);
  countOnNeighbours();
  if (!findHole()) return;
  reportRecord(HOLE_REPORT, hole);
  collectRecord(Urgency.State, HOLE_REPORT, hole);
}

/** Drops what the last review decided. */
function reviewIn(paces: u32, spreadPaces: u32): void {
  state.reviewUs = after(paces * paceUs() + randomBelow(spreadPaces * paceUs()));
  state.switching = false;
}

function reviewOnDuty(): void {
  state.switching = !isNeeded() || own.charge < state.shiftEndCharge;
  if (state.quietReviews % HOLE_REPORT_REVIEWS == FIRST_HOLE_REPORT_REVIEW) reportHoleAtRim();
  state.quietReviews++;
}

function reviewOffDuty(): void {
  state.switching = isNeeded() || (state.reliefPause == 0 && couldRelieveTwo());
  if (state.reliefPause > 0) state.reliefPause--;
}

function review(): void {
  reviewIn(QUIET_PACES, QUIET_SPREAD_PACES);
  if (isOnDuty()) reviewOnDuty();
  else reviewOffDuty();
}

function reviewAfterChange(): void {
  state.quietReviews = 0;
  if (isOnDuty()) reviewIn(RESIGN_PACES, RESIGN_SPREAD_PACES);
  else if (isNeeded()) reviewIn(<u32>(FULL_CHARGE - own.charge) / VOLUNTEER_CHARGE_PER_PACE, VOLUNTEER_SPREAD_PACES);
  else reviewIn(RELIEF_PACES, RELIEF_SPREAD_PACES);
}

function goOnDuty(): void {
  own.dutyRangeMm = sensing.rangeMm;
  state.asleep = false;
  state.shiftEndCharge = (<u32>own.charge * SHIFT_END_EIGHTHS) / 8;
  if (!isNeeded()) state.reliefPause = RELIEF_PAUSE_REVIEWS;
  reviewIn(NEW_SHIFT_PACES, NEW_SHIFT_SPREAD_PACES);
}

function resign(): void {
  assert(!state.asleep, "a node on duty is sensing");
  own.dutyRangeMm = 0;
  state.resigning = true;
  state.resignedUs = after(maxAgeUs());
  forgetConfirmations();
  // With nobody confirmed, only a node whose disk is outside the field may sleep at once.
  state.asleep = maySleep();
  reviewAfterChange();
}

function switchDuty(): void {
  if (isOnDuty()) resign();
  else goOnDuty();
  sendBeacon();
  announce();
}

/** A disk in a new place has lost whatever covered it. */
function onOwnMove(): void {
  news.loss = true;
  if (isOnDuty()) announce();
}

function heedNews(): void {
  const changed = news.change || news.loss;
  // A neighbour that resigns goes on sensing until it is covered, so only a loss can wake a sleeper.
  const bearsOnSleep = state.asleep ? news.loss : changed || news.confirmation;
  if (!isOnDuty() && bearsOnSleep) state.asleep = maySleep();
  if (changed) reviewAfterChange();
}

function keepCovered(): void {
  const booting = event.kind == EventKind.Boot;
  // Until the battery has been measured.
  if (booting) own.charge = FULL_CHARGE;
  const moved = booting || !isAt(ownDisk, self.xMm, self.yMm);
  setDisk(ownDisk, self.xMm, self.yMm, sensing.rangeMm);
  if (state.resigning && due(state.resignedUs)) state.resigning = false;
  keepNeighbours(!state.resigning);
  if (moved) onOwnMove();
  heedNews();
  while (due(state.reviewUs)) review();
  if (state.switching && clearToWake()) switchDuty();
}

/** Call for every event, after tracking. */
export function runDuty(): void {
  readCoverageSetting();
  if (event.kind == EventKind.Setting) return;
  // Without the setting k is 0, and the sensor stays on.
  if (coverage.k != 0) keepCovered();
  // A node that has a target in hand first sees it out.
  if (!state.asleep || heldTargets() > 0) keepSensing();
}
