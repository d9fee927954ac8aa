// Decides when this node is on duty, and when its sensor may sleep. docs/sleep.md has the argument.
//
// Others count only on nodes that are on duty. A node that resigns goes on sensing until its disk is covered by
// neighbours heard on duty after it resigned, so two nodes never both leave counting on each other, whatever is lost.
//
// A test for holes takes many events. One runs at a time, nothing is decided while it does, and it is dropped if a disk
// that bears on it comes or goes. So every answer is true of the table as it stands when the answer comes.
import { EventKind, SendStatus } from "../kernel/abi";
import { after, due } from "../kernel/clock";
import { event, sendStatus } from "../kernel/event";
import { reportRecord, self } from "../kernel/kernel";
import { randomBelow } from "../kernel/random";
import { takeSlice } from "../kernel/slices";
import { own } from "../net/advert";
import { announce } from "../net/beacon";
import { collectRecord } from "../net/collection";
import { maxAgeUs, sentOn } from "../net/link";
import { Port } from "../net/ports";
import { keepSensing } from "../net/power";
import { Urgency } from "../net/queue";
import { expectCrowd } from "../net/schedule";
import { paceUs } from "../net/setting";
import { clearToWake, sendBeacon } from "../net/wakeup";
import { HOLE_REPORT } from "../records/coverage";
import { sensing } from "../tracking/sensing";
import { heldTargets } from "../tracking/tracker";
import { isAt, ownDisk, setDisk } from "./disks";
import { coverage, fieldIsBounded, readCoverageSetting } from "./field";
import { advanceTest, beginTest, countsOnAny, hole, Verdict } from "./holes";
import { keepNeighbours, neighbourhood, news, OWN_DISK } from "./neighbours";
import { beginReliefTest, forgetRelief, relievesTwo } from "./relief";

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
/** A shift ends at this many eighths of the charge with which it began. Each change of shift keeps several sensors on. */
const SHIFT_END_EIGHTHS: u32 = 3;
/** A node that has offered to relieve others lets this many reviews pass before it offers again. */
const RELIEF_PAUSE_REVIEWS: u32 = 12;
/** A hole is reported once in so many quiet reviews, but not at the first, when others may be about to fill it. */
const HOLE_REPORT_REVIEWS: u32 = 4;
const FIRST_HOLE_REPORT_REVIEW: u32 = 1;
/** A hole is at a node's rim if it is within the range over this. */
const RIM_DIVISOR: u32 = 64;

/** What the test under way is to tell. */
const enum Question {
  None,
  /** Do the confirmed neighbours cover this node's disk? */
  MaySleep,
  /** Do the neighbours on duty leave a hole in it? */
  IsNeeded,
  /** Could a neighbour resign, if this node went on duty? */
  CouldRelieve,
  /** Is there a hole just beyond its rim? */
  HoleAtRim,
}

/** The last answer to `IsNeeded`, for as long as it holds. */
const enum Need {
  Unknown,
  Needed,
  Spare,
}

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
  question: Question;
  need: Need;
  resigning: bool;
  /** Something has happened that may let it sleep. */
  owesSleepTest: bool;
  /** Off duty, the wait for the next review depends on `need`, and is still to be chosen. */
  owesWait: bool;
  owesConfirmation: bool;
  // The last review left these to do.
  owesRimTest: bool;
  seekingRelief: bool;
  /** It will go on or off duty as soon as the channel is clear. */
  switching: bool;
  /** The beacon that says so is under way. */
  proposing: bool;
  asleep: bool;
}

const state = changetype<Duty>(memory.data(offsetof<Duty>(), 4));

function isOnDuty(): bool {
  return own.dutyRangeMm != 0;
}

/** Early draws are rare, so that however many draw, the first is likely to have a shared window to itself. */
function drawLateUs(spreadUs: u32): u32 {
  return max(max(randomBelow(spreadUs), randomBelow(spreadUs)), randomBelow(spreadUs));
}

/** Drops what the last review decided. */
function reviewIn(paces: u32, spreadPaces: u32): void {
  state.reviewUs = after(paces * paceUs() + drawLateUs(spreadPaces * paceUs()));
  state.owesWait = false;
  state.owesRimTest = false;
  state.seekingRelief = false;
  state.switching = false;
}

function reviewOnDuty(): void {
  state.switching = state.need == Need.Spare || own.charge < state.shiftEndCharge;
  state.owesRimTest = fieldIsBounded() && state.quietReviews % HOLE_REPORT_REVIEWS == FIRST_HOLE_REPORT_REVIEW;
  state.quietReviews++;
  // A neighbour that has resigned is sensing until it hears from those who stay.
  if (state.owesConfirmation && !state.switching) announce();
  state.owesConfirmation = false;
}

function reviewOffDuty(): void {
  state.switching = state.need == Need.Needed;
  state.seekingRelief = !state.switching && state.reliefPause == 0;
  if (state.reliefPause > 0) state.reliefPause--;
}

function review(): void {
  reviewIn(QUIET_PACES, QUIET_SPREAD_PACES);
  if (isOnDuty()) reviewOnDuty();
  else reviewOffDuty();
}

function reviewAfterChange(): void {
  reviewIn(RESIGN_PACES, RESIGN_SPREAD_PACES);
  forgetRelief();
  state.quietReviews = 0;
  state.owesWait = !isOnDuty();
  state.owesSleepTest = true;
}

function chooseWaitOffDuty(): void {
  if (state.need == Need.Spare) reviewIn(RELIEF_PACES, RELIEF_SPREAD_PACES);
  else reviewIn(<u32>(FULL_CHARGE - own.charge) / VOLUNTEER_CHARGE_PER_PACE, VOLUNTEER_SPREAD_PACES);
}

/** Decides all that can be decided without a test, and then begins the most urgent one, if any is wanted. */
function nextQuestion(): Question {
  const mightSleep = state.owesSleepTest && !isOnDuty() && !state.asleep && state.need != Need.Needed;
  state.owesSleepTest = false;
  if (mightSleep) {
    beginTest(ownDisk, 0, neighbourhood.confirmed);
    return Question.MaySleep;
  }
  while (state.owesWait || due(state.reviewUs)) {
    if (state.need == Need.Unknown) {
      beginTest(ownDisk, 0, neighbourhood.onDuty);
      return Question.IsNeeded;
    }
    if (state.owesWait) chooseWaitOffDuty();
    else review();
  }
  if (state.owesRimTest) {
    beginTest(ownDisk, ownDisk.rangeMm / RIM_DIVISOR, neighbourhood.onDuty | OWN_DISK);
    return Question.HoleAtRim;
  }
  state.seekingRelief = state.seekingRelief && !state.switching && beginReliefTest();
  return state.seekingRelief ? Question.CouldRelieve : Question.None;
}

function reportHole(): void {
  reportRecord(HOLE_REPORT, hole);
  collectRecord(Urgency.State, HOLE_REPORT, hole);
}

function takeAnswer(covered: bool): void {
  switch (state.question) {
    case Question.MaySleep:
      state.asleep = covered;
      if (covered) state.need = Need.Spare;
      break;
    case Question.IsNeeded:
      state.need = covered ? Need.Spare : Need.Needed;
      break;
    case Question.CouldRelieve:
      state.switching = relievesTwo(covered);
      break;
    case Question.HoleAtRim:
      state.owesRimTest = false;
      if (!covered) reportHole();
      break;
    case Question.None:
    default:
      assert(false, "a question was asked");
  }
}

function runTests(): void {
  if (state.question == Question.None) state.question = nextQuestion();
  while (state.question != Question.None && takeSlice()) {
    const verdict = advanceTest();
    if (verdict == Verdict.Pending) continue;
    takeAnswer(verdict == Verdict.Covered);
    state.question = nextQuestion();
  }
}

function goOnDuty(): void {
  own.dutyRangeMm = sensing.rangeMm;
  state.asleep = false;
  state.shiftEndCharge = (<u32>own.charge * SHIFT_END_EIGHTHS) / 8;
  if (state.need == Need.Spare) state.reliefPause = RELIEF_PAUSE_REVIEWS;
  reviewIn(NEW_SHIFT_PACES, NEW_SHIFT_SPREAD_PACES);
}

function resign(): void {
  assert(!state.asleep, "a node on duty is sensing");
  own.dutyRangeMm = 0;
  state.resigning = true;
  state.resignedUs = after(maxAgeUs());
  // With nobody confirmed, only a node whose disk is outside the field may sleep at once.
  neighbourhood.confirmed = 0;
  reviewAfterChange();
}

/** The switch is only made once this beacon has gone out: whoever has the channel first may make it needless. */
function proposeSwitch(): void {
  const rangeMm = own.dutyRangeMm;
  own.dutyRangeMm = isOnDuty() ? 0 : sensing.rangeMm;
  sendBeacon();
  own.dutyRangeMm = rangeMm;
  state.proposing = true;
}

function endProposal(): void {
  state.proposing = false;
  // A radio that has used up its duty cycle refuses at once, and would be asked again for ever.
  if (sendStatus() == SendStatus.DutyCycle) state.switching = false;
  if (sendStatus() != SendStatus.Ok) return;
  state.question = Question.None;
  if (isOnDuty()) resign();
  else goOnDuty();
  announce();
}

/** A disk in a new place has lost whatever covered it, and may have other cover. */
function onOwnMove(): void {
  news.loss = true;
  news.departure = true;
  news.arrival = true;
  if (isOnDuty()) announce();
}

function heedNews(): void {
  const changed = news.arrival || news.departure;
  if (changed || countsOnAny(news.gone)) state.question = Question.None;
  // More disks make no hole, and fewer fill none.
  if (state.need == Need.Spare ? news.departure : news.arrival) state.need = Need.Unknown;
  // A neighbour that resigns goes on sensing until it is covered, so only a loss wakes a sleeper.
  if (news.loss) state.asleep = false;
  if (news.departure) state.owesConfirmation = true;
  if (news.confirmation) state.owesSleepTest = true;
  if (changed) reviewAfterChange();
}

function keepCovered(): void {
  const booting = event.kind == EventKind.Boot;
  // Until the battery has been measured.
  if (booting) own.charge = FULL_CHARGE;
  if (booting) expectCrowd();
  const moved = booting || !isAt(ownDisk, self.xMm, self.yMm);
  setDisk(ownDisk, self.xMm, self.yMm, sensing.rangeMm);
  if (state.resigning && due(state.resignedUs)) state.resigning = false;
  keepNeighbours(!state.resigning);
  if (moved) onOwnMove();
  heedNews();
  // A battery that is nearly flat may not last until the next review.
  if (event.kind == EventKind.Battery && isOnDuty() && own.charge < state.shiftEndCharge) state.switching = true;
  if (state.proposing && sentOn(Port.Neighbours)) endProposal();
  runTests();
  if (state.switching && state.question == Question.None && clearToWake()) proposeSwitch();
}

/** Call for every event, after tracking. */
export function runDuty(): void {
  readCoverageSetting();
  if (event.kind == EventKind.Setting) return;
  // Without the setting k is 0, and the sensor stays on.
  if (coverage.k != 0) keepCovered();
  // Others count on a node from the moment that they hear it. One that has a target in hand first sees it out.
  if (!state.asleep || state.proposing || heldTargets() > 0) keepSensing();
}
