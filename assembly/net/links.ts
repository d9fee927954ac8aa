// The neighbours that offer a route, and what the link to each costs in expected transmissions.
//
// Hearing a neighbour only suggests a cost, as the link may be one-way. Its receipts, and their absence, settle it.
import { clearBytes } from "../kernel/bytes";
import { frameDbm } from "../kernel/event";
import { entryAt } from "../kernel/table";
import { hasRoute, heard, NO_ROUTE } from "./advert";
import { sender } from "./link";
import { network } from "./setting";

export const MAX_ROUTES = 8;
/** The cost of one transmission. */
export const HOP: u32 = 8;
/** Each decibel by which a signal is weak adds this, up to a limit. */
const COST_FOR_WEAK_DB = 4;
const MOST_WEAK_COST: i32 = 4 * HOP;
const MOST_LINK_COST: u32 = 16 * HOP;
/** After so many frames in a row without a receipt, a link is broken. */
const BROKEN_FAILURES: u8 = 6;
/** A broken link that is tried again starts from this. Until it answers, it is not offered to others. */
const ON_TRIAL_FAILURES: u8 = 4;
/** A node that has a route tries a broken link again when it has heard this many beacons over it. */
const BEACONS_TO_FORGIVE: u8 = 16;
/** A receipt takes the cost a quarter of the way to what the signal suggests, and a beacon an eighth. */
const RECEIPT_SHIFT = 2;
const BEACON_SHIFT = 3;

/** Free when `address` is 0. It expires by use: a neighbour that has gone fails, and the worst entry gives way. */
@unmanaged
export class Route {
  /** As the neighbour last gave them. */
  epoch: u32;
  rank: u16;
  cost: u16;
  address: u16;
  linkCost: u16;
  failures: u8;
  beaconsWhileBroken: u8;
  onTrial: bool;
  padding: u8;
}

const table: usize = memory.data(MAX_ROUTES * offsetof<Route>());

export function routeAt(index: i32): Route {
  return entryAt<Route>(table, MAX_ROUTES, index);
}

export function forgetLinks(): void {
  clearBytes(table, MAX_ROUTES * offsetof<Route>());
}

function isBroken(route: Route): bool {
  return route.failures >= BROKEN_FAILURES;
}

/** What the whole way by this neighbour would cost if the link worked. */
function promiseOf(route: Route): u32 {
  return route.address == 0 ? NO_ROUTE : min<u32>(<u32>route.cost + route.linkCost, NO_ROUTE);
}

export function costBy(route: Route): u32 {
  return isBroken(route) ? NO_ROUTE : promiseOf(route);
}

/** Of the link that this event's frame came by, going by its signal alone. */
export function suggestedCost(): u32 {
  return HOP + <u32>min(max((network.weakDbm - frameDbm()) * COST_FOR_WEAK_DB, 0), MOST_WEAK_COST);
}

function trust(route: Route): void {
  route.failures = route.beaconsWhileBroken = 0;
  route.onTrial = false;
}

/**
 * The sender's entry, or null if it has none and deserves none. A broken link gives way only to a neighbour that
 * promises more than it now does, or it would be forgotten and then tried again.
 */
function entryForSender(inUse: Route | null): Route | null {
  let worst: Route | null = null;
  let worstCost = <u32>heard.cost + suggestedCost();
  for (let i = 0; i < MAX_ROUTES; i++) {
    const route = routeAt(i);
    if (route.address == sender()) return route;
    // With no route, anything that is alive is better than what is known.
    const cost = hasRoute() ? promiseOf(route) : max(promiseOf(route), NO_ROUTE - 1);
    if (route != inUse && cost > worstCost) {
      worst = route;
      worstCost = cost;
    }
  }
  if (worst) {
    worst.address = <u16>sender();
    worst.linkCost = <u16>suggestedCost();
    trust(worst);
  }
  return worst;
}

/** Takes in this event's advert. `answered` if it is the receipt for a frame of this node's. */
export function hearLink(answered: bool, inUse: Route | null): void {
  const route = entryForSender(inUse);
  if (!route) return;
  route.epoch = heard.epoch;
  route.rank = heard.rank;
  route.cost = heard.cost;
  if (answered) {
    trust(route);
  } else if (isBroken(route) && (++route.beaconsWhileBroken == BEACONS_TO_FORGIVE || !hasRoute())) {
    route.failures = ON_TRIAL_FAILURES;
    route.beaconsWhileBroken = 0;
    route.onTrial = true;
  }
  route.linkCost += <u16>((<i32>suggestedCost() - route.linkCost) >> (answered ? RECEIPT_SHIFT : BEACON_SHIFT));
}

/** One failure is most likely a collision, and costs little. Each further one in a row costs more. */
export function noteFailure(route: Route): void {
  route.failures++;
  route.linkCost = <u16>min(route.linkCost + (<u32>route.failures * HOP) / 4, MOST_LINK_COST);
}
