// The choice of a parent: the neighbour with the least expected number of transmissions to a gateway.
//
// Babel's feasibility condition (RFC 8966) rules out loops. Gateways number epochs. Within one, a node's rank is the
// least cost that it has been sure of, so it never rises. A node only takes a parent with a later epoch or a lower rank,
// which none of its descendants has. One that finds none has no route, and says so; costs never count up. Its
// neighbours then ask their parents for a new epoch.
import { EventKind } from "../kernel/abi";
import { event } from "../kernel/event";
import { self } from "../kernel/kernel";
import { stoppedXMm, stoppedYMm } from "../kernel/odometer";
import { hasRoute, heard, heardAdvert, heardBeacon, NO_ROUTE, own } from "./advert";
import { announce } from "./beacon";
import { networkTimeUs, timeJumped } from "./freshness";
import { costBy, forgetLinks, hearLink, HOP, MAX_ROUTES, Route, routeAt, suggestedCost } from "./links";
import { isGateway } from "./setting";
import { resetTrickle } from "./trickle";

/** A rival must beat the parent by more than this, or the tree would never settle: the hysteresis of RFC 6719. */
const PARENT_SWITCH_THRESHOLD: u32 = HOP;
/** A neighbour is helped if this node could save it more than this. */
const WORTHWHILE_SAVING: u32 = 4 * HOP;
/** An epoch is the network's time in units of about a second, so it is later after a gateway's reboot too. */
const EPOCH_SHIFT = 20;
/** After a drive that is longer than this, what a node knew of its links is void. */
const DRIVE_MM = 5000;

@unmanaged
class Routing {
  parent: Route | null;
  /** A neighbour needs a later epoch than this node has. */
  wantsEpoch: bool;
  /** Another node has sent reports here since this one last lost its route. */
  hasChildren: bool;
}

export const routing = changetype<Routing>(memory.data(offsetof<Routing>(), 4));

function isAhead(epoch: u32, rank: u32, otherEpoch: u32, otherRank: u32): bool {
  return epoch > otherEpoch || (epoch == otherEpoch && rank < otherRank);
}

function feasibleCostBy(route: Route): u32 {
  return isAhead(route.epoch, route.rank, own.epoch, own.rank) ? costBy(route) : NO_ROUTE;
}

function enterEpoch(epoch: u32): void {
  own.epoch = epoch;
  if (routing.wantsEpoch) announce();
  routing.wantsEpoch = false;
}

export function wantEpoch(): void {
  routing.wantsEpoch = true;
}

function leadAsGateway(): void {
  const now = <u32>(networkTimeUs() >> EPOCH_SHIFT) + 1;
  if (heardAdvert() && heard.epoch > own.epoch) enterEpoch(heard.epoch);
  if (now > own.epoch && (routing.wantsEpoch || timeJumped() || event.kind == EventKind.Boot)) enterEpoch(now);
}

function findBest(): Route | null {
  let best = routing.parent;
  let toBeat = best ? feasibleCostBy(best) : NO_ROUTE;
  if (toBeat == NO_ROUTE) best = null;
  else toBeat -= PARENT_SWITCH_THRESHOLD;
  for (let i = 0; i < MAX_ROUTES; i++) {
    const cost = feasibleCostBy(routeAt(i));
    if (cost >= toBeat) continue;
    best = routeAt(i);
    toBeat = cost;
  }
  return best;
}

/** A rank that fell for a link which then proves one-way would rule out the routes that work, so it waits for `proven`. */
function rankBehind(parent: Route, proven: bool): void {
  const rank = <u16>min<u32>(<u32>parent.rank + parent.linkCost, NO_ROUTE);
  if (parent.epoch > own.epoch) {
    enterEpoch(parent.epoch);
    own.rank = rank;
  } else if (proven) {
    own.rank = min(own.rank, rank);
  }
}

/** `answered` if the parent has just sent a receipt. */
export function chooseParent(answered: bool): void {
  const hadRoute = hasRoute();
  const parent = findBest();
  // A link on trial neither gives this node a route nor takes away the one that it had.
  if (!parent) {
    own.cost = <u16>NO_ROUTE;
  } else if (!parent.onTrial) {
    own.cost = <u16>costBy(parent);
    rankBehind(parent, answered && parent == routing.parent);
  }
  routing.parent = parent;
  // Children learn of lesser changes from their receipts.
  if (hasRoute() == hadRoute) return;
  resetTrickle();
  if (routing.hasChildren) announce();
  if (hasRoute()) routing.hasChildren = false;
  else routing.wantsEpoch = false;
}

function helpNeighbour(): void {
  if (<u32>heard.cost <= own.cost + suggestedCost() + WORTHWHILE_SAVING) return;
  if (isAhead(own.epoch, own.rank, heard.epoch, heard.rank)) resetTrickle();
  else wantEpoch();
}

/** Of an `arrival` event, before movement takes it in. */
function hasDriven(): bool {
  return abs(stoppedXMm() - self.xMm) + abs(stoppedYMm() - self.yMm) > DRIVE_MM;
}

/** `answered` if this event is the receipt for a frame of this node's. */
export function runRoutes(answered: bool): void {
  if (event.kind == EventKind.Boot && !isGateway()) own.cost = own.rank = <u16>NO_ROUTE;
  if (event.kind == EventKind.Arrival && hasDriven() && !isGateway()) {
    forgetLinks();
    chooseParent(false);
  }
  if (heardAdvert() && !isGateway()) {
    hearLink(answered, routing.parent);
    chooseParent(answered);
  }
  if (heardBeacon()) helpNeighbour();
  if (isGateway()) leadAsGateway();
}
