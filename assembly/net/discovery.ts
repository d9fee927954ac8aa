// The slow ways to find the network, for a node that is new, rebooted, adrift or cut off.
//
// A hello is a beacon outside the windows. It costs the others nothing, and is heard by whoever is seeking. That is
// the only way for a node whose time lags, since its own frames are refused as stale.
// A call is a train that outlasts any node's sleep, so it reaches every neighbour, whatever its schedule. Hellos answer it.
import { BROADCAST, EventKind, SendStatus } from "../kernel/abi";
import { after, due, isBefore } from "../kernel/clock";
import { event, sendStatus } from "../kernel/event";
import { aim } from "../kernel/picket";
import { randomBelow } from "../kernel/random";
import { AdvertFlag, Beacon, hasRoute, heard, heardBeacon, heardFlag, NO_ROUTE, own } from "./advert";
import { drawsChore, ENOUGH_HEARD, heardAsGood } from "./beacon";
import { hasRebooted, timeIsHeld, timeJumped } from "./freshness";
import { linkSetting, sentOn, transmit } from "./link";
import { Port } from "./ports";
import { keepListening } from "./power";
import { longestSleepUs } from "./schedule";
import { hasGateway, isGateway, isScheduled, network, paceUs } from "./setting";
import { becomeKeeper, hasSchedule, isAdrift, ticks } from "./sync";
import { mayTransmit, timeAdvert, writeAdvert } from "./wakeup";

/** Hellos that answer one cause are spread over this many slots. */
const ANSWER_SLOTS: u32 = 64;
/** Time for a few frames. */
const PROMPT_SLOTS: u32 = 4;
const HELLO_TRIES: u8 = 3;
/** The gap between calls doubles up to this many beacon periods, and 30 minutes. */
const LONGEST_CALL_PERIODS: u32 = 16;
const LONGEST_CALL_GAP_US: u32 = 1_800_000_000;
/** A node in trouble listens for hellos after its second call, and then after every fourth. */
const CALLS_FOR_SCAN: u32 = 4;
const FIRST_SCAN_CALL: u32 = 2;

@unmanaged
class Discovery {
  helloUs: u32;
  callUs: u32;
  callGapUs: u32;
  /** While `seeking`, when that ends. */
  seekEndsUs: u32;
  /** Made or heard since the trouble began. */
  calls: u32;
  /** While `spreading`, hellos of others that make this node's needless. */
  heardAsGood: u32;
  /** Of a hello that is awaited. The others are sent once, and by only some of a crowd. */
  helloTries: u8;
  /** It listens throughout. */
  seeking: bool;
  /** It has not had a schedule and a route since it booted. */
  joining: bool;
  /** Its next hello passes its first route on to those who booted with it. */
  spreading: bool;
  /** Others were running when it booted, so it may be the bridge between two groups. */
  late: bool;
  /** It lacks a schedule or a route. */
  troubled: bool;
  /** Its old neighbours are still to be told of its new schedule. */
  moved: bool;
  // The two steps of a call.
  hasListened: bool;
  calling: bool;
}

const state = changetype<Discovery>(memory.data(offsetof<Discovery>(), 4));

export function isSeeking(): bool {
  return state.seeking;
}

function slotsUs(count: u32): u32 {
  return count * linkSetting.slotUs;
}

function secondHalfOf(spanUs: u32): u32 {
  return spanUs - randomBelow(spanUs / 2);
}

function longestHelloGapUs(): u32 {
  return network.beaconUs - network.beaconUs / 4;
}

function longestCallGapUs(): u32 {
  return min(network.beaconUs, LONGEST_CALL_GAP_US / LONGEST_CALL_PERIODS) * LONGEST_CALL_PERIODS;
}

function seekFor(spanUs: u32): void {
  if (!state.seeking || isBefore(state.seekEndsUs, after(spanUs))) state.seekEndsUs = after(spanUs);
  state.seeking = true;
}

function helloAfter(delayUs: u32, spreadSlots: u32): void {
  state.helloUs = after(delayUs + randomBelow(slotsUs(spreadSlots)));
  state.helloTries = HELLO_TRIES;
}

function callWithin(spanUs: u32): void {
  state.callUs = after(secondHalfOf(spanUs));
}

function isLost(): bool {
  return !hasSchedule() || isAdrift();
}

function isInTrouble(): bool {
  return isLost() || (hasGateway() && !hasRoute());
}

/** One call serves a neighbourhood, so hearing one counts as making it. */
function countCall(): void {
  state.calls++;
  state.hasListened = false;
  state.moved = false;
  state.callGapUs = state.troubled ? min<u32>(2 * state.callGapUs, longestCallGapUs()) : longestCallGapUs();
  callWithin(state.callGapUs);
}

/** A neighbour may be calling already, for the same cause, so the node listens first. */
function call(): void {
  state.hasListened = !state.hasListened;
  if (state.hasListened) {
    seekFor(slotsUs(PROMPT_SLOTS));
    state.callUs = after(slotsUs(PROMPT_SLOTS));
    return;
  }
  writeAdvert(AdvertFlag.Call | (isLost() ? AdvertFlag.Lost : 0) | (state.moved ? AdvertFlag.Moved : 0));
  aim(event.nowUs, longestSleepUs() + slotsUs(PROMPT_SLOTS));
  transmit(Port.Discovery, BROADCAST, offsetof<Beacon>(), 0);
  state.calling = true;
  countCall();
}

/** An answer is due a whole train after the copy that was heard, which may have been the last. */
function endCall(): void {
  state.calling = false;
  helloAfter(0, 1);
  if (!state.troubled) return;
  const scans = state.calls % CALLS_FOR_SCAN == FIRST_SCAN_CALL;
  seekFor(scans ? longestHelloGapUs() : longestSleepUs() + slotsUs(ANSWER_SLOTS + 4 * PROMPT_SLOTS));
}

function hearCall(): void {
  const restOfTrainUs = longestSleepUs() + slotsUs(2 * PROMPT_SLOTS);
  if (heard.keeper < own.keeper || heardFlag(AdvertFlag.Moved)) seekFor(restOfTrainUs + slotsUs(4 * PROMPT_SLOTS));
  if (heardFlag(AdvertFlag.Lost) || (heard.cost == NO_ROUTE && hasRoute())) {
    if (drawsChore()) helloAfter(restOfTrainUs, ANSWER_SLOTS);
  } else if (heard.keeper > own.keeper) {
    // The caller thinks that all is well, and is not listening.
    callWithin(2 * paceUs());
  } else if (!state.joining) {
    countCall();
  }
}

function sayHello(): void {
  const awaited = state.helloTries != 0;
  const needless = state.spreading && state.heardAsGood >= ENOUGH_HEARD;
  state.helloUs = after(secondHalfOf(longestHelloGapUs()));
  state.spreading = false;
  if (needless) state.helloTries = 0;
  if (needless || !(awaited || drawsChore())) return;
  writeAdvert(0);
  timeAdvert();
  transmit(Port.Discovery, BROADCAST, offsetof<Beacon>(), 0);
}

function endHello(): void {
  state.helloTries = sendStatus() == SendStatus.Ok || state.helloTries == 0 ? 0 : state.helloTries - 1;
  if (state.helloTries != 0) state.helloUs = after(randomBelow(slotsUs(PROMPT_SLOTS)));
}

/** A node that is new has no time that others would accept, so it only listens. */
function boot(): void {
  state.joining = true;
  state.helloUs = after(secondHalfOf(longestHelloGapUs()));
  seekFor(2 * longestHelloGapUs());
  state.troubled = true;
  state.callGapUs = network.beaconUs;
  callWithin(hasRebooted() ? paceUs() : 4 * longestHelloGapUs());
  if (!isScheduled() || (isGateway() && !hasRebooted())) becomeKeeper();
}

function continueJoining(): void {
  if (timeJumped()) state.late = true;
  if (isInTrouble() && state.seeking) return;
  if (!hasSchedule()) becomeKeeper();
  state.joining = state.seeking = false;
  state.troubled = isInTrouble();
  state.spreading = true;
  helloAfter(slotsUs(PROMPT_SLOTS), ANSWER_SLOTS);
  if (state.late) callWithin(2 * paceUs());
  else if (!state.troubled) callWithin(longestCallGapUs());
}

function watchSchedule(): void {
  if (ticks.moved) {
    state.moved = true;
    callWithin(paceUs());
  }
  if (isInTrouble() == state.troubled) return;
  state.troubled = !state.troubled;
  state.calls = 0;
  state.callGapUs = network.beaconUs;
  // A route that is lost is usually found again without a call.
  if (state.troubled) callWithin(isLost() ? paceUs() : network.beaconUs);
  else if (!state.moved) callWithin(longestCallGapUs());
}

/** Call for every event of a node that sends beacons, after routing. */
export function runDiscovery(): void {
  if (event.kind == EventKind.Boot) boot();
  if (timeIsHeld()) seekFor(longestHelloGapUs());
  if (state.seeking && due(state.seekEndsUs)) state.seeking = false;
  if (state.spreading && heardAsGood()) state.heardAsGood++;
  if (state.joining) continueJoining();
  else watchSchedule();
  if (heardBeacon() && heardFlag(AdvertFlag.Call)) hearCall();
  if (sentOn(Port.Discovery)) {
    if (state.calling) endCall();
    else endHello();
  }
  // Asking again sets the timers.
  while (due(state.helloUs) && mayTransmit()) sayHello();
  while (isScheduled() && due(state.callUs) && mayTransmit()) call();
  if (state.spreading || (state.seeking && !due(state.seekEndsUs))) keepListening();
}
