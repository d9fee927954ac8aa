import type { Waypoint } from "../../base/model.js";
import type { Random } from "../../base/random.js";
import { type Policy, trackingRecords } from "../../host/records/tracking.js";
import { positionAt } from "./path.js";
import { loadPolicies } from "./policies.js";
import { boxOf, offsetFrom, type Position, reachOf, type Region } from "./regions.js";
import { instantsOf, type Visit } from "./visits.js";

export interface RefereeOptions {
  policy: Policy;
  k: number;
  /** Seconds between the range readings that `predictive` and `hysteresis` go by. */
  period: number;
  trustedPicks: number;
  awaitHeading: boolean;
  random: Random;
}

/** Readings before a pick that can still move the firmware's filter. */
const REMEMBERED_READINGS = 30;
const MAX_PICKS = 63;
/** Over a radio the best bids silence the rest, so only these few are pooled. */
const POOLED_BIDS = 4;

/** Runs one online policy with no radio: every crossing is known at once, and the firmware's code scores each pick. */
export class Referee {
  private readonly firmware = loadPolicies();
  private readonly contenders = new Map<number, number>();
  private path: readonly Waypoint[] = [];
  private holds: Visit[] = [];
  private readonly inRange = new Set<Visit>();
  private readonly holding = new Map<Visit, Visit>();
  private candidates = new Set<Visit>();
  private picks = 0;
  /** What the last tracker knew of the target's speed, and passed on. */
  private speedMmPerS = 0;

  constructor(
    private readonly regions: readonly Region[],
    private readonly options: RefereeOptions,
  ) {
    this.firmware.configure(trackingRecords.enums.policy[options.policy], options.trustedPicks);
  }

  /** The assignments that the policy makes along one path. */
  follow(path: readonly Waypoint[], visits: readonly Visit[]): Visit[] {
    [this.path, this.holds, this.speedMmPerS] = [path, [], 0];
    const { policy, k, period } = this.options;
    const instants = instantsOf(visits);
    instants.forEach(({ time, left, entered }, i) => {
      for (const visit of left) this.leave(visit, time);
      for (const visit of entered) this.enter(visit);
      // All crossings of an instant come first. Taken one at a time, as in Algorithm 1 of Eppstein, Goodrich and
      // Löffler (2011), a region that has just been left could be picked again, since regions are closed.
      if (this.candidates.size < k) [this.candidates, this.picks] = [new Set(this.inRange), 0];
      const pickTime = this.awaitsHeading(time) ? Math.min(time + period, instants[i + 1].time) : time;
      while (this.holding.size < Math.min(k, this.inRange.size)) this.take(this.best(this.free(), pickTime), pickTime);
      if (policy !== "hysteresis" || this.inRange.size <= k) return;
      for (let tick = Math.ceil(time / period); tick * period < instants[i + 1].time; tick++) {
        this.challenge(tick * period);
      }
    });
    return this.holds;
  }

  /**
   * One reading gives no heading, so the first pick waits for a second, or for any crossing. It is among regions that
   * held the target all along, so the wait saves no assignment but by a better choice.
   */
  private awaitsHeading(time: number): boolean {
    const { awaitHeading, policy, k } = this.options;
    return awaitHeading && policy === "predictive" && time === this.path[0][0] && this.inRange.size > k;
  }

  private contender({ region }: Visit): number {
    let contender = this.contenders.get(region);
    if (contender === undefined) this.contenders.set(region, (contender = this.firmware.newContender()));
    return contender;
  }

  private enter(visit: Visit): void {
    this.inRange.add(visit);
    this.firmware.forget(this.contender(visit), 0);
  }

  private leave(visit: Visit, time: number): void {
    this.inRange.delete(visit);
    this.candidates.delete(visit);
    if (this.holding.delete(visit)) this.speedMmPerS = this.firmware.speedOf(this.catchUp(visit, time));
  }

  private free(): Visit[] {
    return [...this.inRange].filter((visit) => !this.holding.has(visit));
  }

  private take(visit: Visit, time: number): void {
    this.holds.push({ ...visit, from: time });
    this.holding.set(visit, this.holds[this.holds.length - 1]);
    this.picks = Math.min(this.picks + 1, MAX_PICKS);
  }

  private read(visit: Visit, time: number): number {
    const rangeMm = 1000 * Math.hypot(...offsetFrom(this.regions[visit.region], positionAt(this.path, time)));
    this.firmware.observe(this.contender(visit), rangeMm, Math.round(time * 1e6) | 0, visit.from > this.path[0][0]);
    return this.contender(visit);
  }

  /** Gives a contender the readings that its node has had in this visit: the past only. */
  private catchUp(visit: Visit, time: number): number {
    const { policy, period } = this.options;
    if (policy === "predictive") {
      this.firmware.forget(this.contender(visit), this.speedMmPerS);
      const earlier = Math.min(REMEMBERED_READINGS, Math.floor((time - visit.from) / period));
      if (earlier === 0 && time - visit.from > period / 100) this.read(visit, visit.from);
      for (let back = earlier; back > 0; back--) this.read(visit, time - back * period);
    } else if (policy !== "hysteresis") {
      this.firmware.forget(this.contender(visit), 0);
    }
    return this.read(visit, time);
  }

  private score(visit: Visit): number {
    return this.firmware.scoreOf(
      this.contender(visit),
      1000 * reachOf(this.regions[visit.region]),
      this.options.random.uint32(),
    );
  }

  private countRivals(visit: Visit, rivals: Visit[]): void {
    const [left, , right] = boxOf(this.regions[visit.region]);
    for (const rival of rivals) {
      if (rival === visit || !this.candidates.has(rival)) continue;
      const [rivalLeft, , rivalRight] = boxOf(this.regions[rival.region]);
      const leads = [Math.sign(left - rivalLeft), Math.sign(rivalRight - right)] as const;
      this.firmware.countRival(this.contender(visit), ...leads, rival.region < visit.region);
    }
  }

  private poolBids(rivals: Visit[]): void {
    const bids = rivals.map((visit) => ({ visit, score: this.score(visit) })).sort((a, b) => b.score - a.score);
    const placeOf = ({ region }: Visit): Position => offsetFrom(this.regions[region], [0, 0, 0]);
    for (const { visit: bidder } of bids.slice(0, POOLED_BIDS)) {
      const from = placeOf(bidder);
      for (const visit of rivals) {
        if (visit === bidder) continue;
        const apart = Math.hypot(...placeOf(visit).map((metres, axis) => metres - from[axis]));
        this.firmware.hearBid(this.contender(visit), this.contender(bidder), 1000 * apart);
      }
    }
  }

  private best(rivals: Visit[], time: number): Visit {
    for (const visit of rivals.sort((a, b) => a.region - b.region)) {
      this.firmware.enterPick(this.catchUp(visit, time), this.candidates.has(visit), this.picks);
      if (this.options.policy === "interval") this.countRivals(visit, rivals);
    }
    if (this.options.policy === "predictive") this.poolBids(rivals);
    let [best, bestScore] = [rivals[0], -1];
    for (const visit of rivals) {
      const score = this.score(visit);
      if (score > bestScore) [best, bestScore] = [visit, score];
    }
    return best;
  }

  /** One round of readings under `hysteresis`, which hands over before the target has left. */
  private challenge(time: number): void {
    for (const visit of this.inRange) this.read(visit, time);
    const [weakest, hold] = [...this.holding].reduce((a, b) => (this.score(b[0]) < this.score(a[0]) ? b : a));
    const holderRank = this.score(weakest);
    const challengers = this.free().filter((visit) => this.firmware.challenges(this.contender(visit), holderRank));
    if (challengers.length === 0) return;
    hold.until = time;
    this.holding.delete(weakest);
    this.take(this.best(challengers, time), time);
    // The time to trigger starts again, against the new holder.
    for (const visit of this.inRange) this.firmware.forget(this.contender(visit), 0);
  }
}
