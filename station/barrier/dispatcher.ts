// Plans a barrier that is too large for the nodes to plan, from where they report that they are.
import { createHash } from "node:crypto";
import { Failure } from "../../base/errors.js";
import type { Point, Sensor } from "../../base/model.js";
import { decodeRecord, encodeRecord, type TaggedBytes } from "../../host/records/layout.js";
import { movementRecords, weightOfRank } from "../../host/records/movement.js";
import { SMALLEST } from "../../plan/barrier/checks.js";
import { planBarrier } from "../../plan/barrier/plan.js";
import type { Deployment } from "../deployment.js";
import type { Report } from "../network/inbox.js";
import { originOf, paceSeconds, plannedRangeOf, radioRangeOf, secondsPerMetre, tooLargeForNodes } from "./settings.js";

interface DispatcherOptions {
  /** Throws `Failure` if these sensors cannot form the barrier. */
  plan(sensors: Sensor[]): { x: number; y: number }[];
  /** What the nodes' millimetres count from. */
  origin: Point;
  radioRange: number;
  secondsPerMetre: number;
  paceSeconds: number;
  waitSeconds: number;
}

interface Known extends Sensor {
  /** When it made its newest report, and when the last of them came. */
  madeAt: number;
  heardAt: number;
  /** Since when its reports have kept coming. */
  steadySince: number;
  /** The plan whose order it holds. */
  digest: number;
}

interface Plan {
  digest: number;
  /** By address, in millimetres. */
  places: Map<number, Point>;
  driveSeconds: number;
  /** By when every member should have arrived, once they have been let go. */
  arrivedAt?: number;
}

const { settings, reports, enums } = movementRecords;
const ORDERS_IN_BULLETIN = 8;
/** In periods of the nodes' reports: with no newcomer before a plan is made, and of silence before a node is missed. */
const SETTLING_PERIODS = 2;
const SILENT_PERIODS = 5;
/** A gap of this many periods is more than one lost report: the way to the station was down. */
const BROKEN_PERIODS = 2.5;

export class Dispatcher {
  private readonly known = new Map<number, Known>();
  private plan: Plan | undefined;
  /** When the last newcomer was heard, while any is without a place. */
  private newcomerAt: number | undefined;
  private sent = { digest: 0, go: false, addresses: [] as number[], at: -Infinity };
  private readonly periodSeconds: number;

  constructor(private readonly options: DispatcherOptions) {
    this.periodSeconds = options.paceSeconds * enums.paces.report;
  }

  get paceSeconds(): number {
    return this.options.paceSeconds;
  }

  /** Times are seconds. */
  hear({ tag, data, age }: Report, now: number): void {
    if (tag !== reports.mover.tag) return;
    const { xMm, yMm, address, rank, digest } = decodeRecord(reports.mover, data);
    const before = this.known.get(address);
    // Address 0: its motor has not yet said where it is.
    if (address === 0 || (before && before.madeAt > now - age)) return;
    if (!before) this.newcomerAt = now;
    const [x, y] = this.toMetres([xMm, yMm]);
    const id = String(address);
    const steadySince = before && now - before.heardAt < BROKEN_PERIODS * this.periodSeconds ? before.steadySince : now;
    // The lowest ranks stand for less than the planner takes.
    const weight = Math.max(weightOfRank(rank), SMALLEST);
    this.known.set(address, { id, x, y, weight, digest, madeAt: now - age, heardAt: now, steadySince });
  }

  /** Call once a pace. Returns what to disseminate, if that has changed. */
  tick(now: number): TaggedBytes | undefined {
    const arrivedAt = this.plan?.arrivedAt;
    if (arrivedAt === undefined || now > arrivedAt) this.review(now);
    return this.plan && this.nextOrders(this.plan, now);
  }

  private toMetres([xMm, yMm]: Point): Point {
    return [this.options.origin[0] + xMm / 1000, this.options.origin[1] + yMm / 1000];
  }

  /** Nobody is missed while routes are still being torn up by driving. */
  private silent({ heardAt }: Known, now: number): boolean {
    return now - Math.max(heardAt, this.plan?.arrivedAt ?? 0) > SILENT_PERIODS * this.periodSeconds;
  }

  /**
   * As on the nodes: a silent member is dead if one that is heard stands in range of it. That one must have been heard
   * all the while, or the first node to get through after a gateway's outage would condemn its neighbours.
   */
  private review(now: number): void {
    const heard = [...this.known.values()].filter(
      (node) => !this.silent(node, now) && now - node.steadySince > SILENT_PERIODS * this.periodSeconds,
    );
    const dead = [...this.known].filter(
      ([, node]) =>
        this.silent(node, now) &&
        heard.some(({ x, y }) => Math.hypot(x - node.x, y - node.y) <= this.options.radioRange),
    );
    for (const [address] of dead) this.known.delete(address);
    const settled =
      now >= this.options.waitSeconds && now - (this.newcomerAt ?? now) > SETTLING_PERIODS * this.periodSeconds;
    if (this.newcomerAt === undefined ? dead.length > 0 : settled) this.replan();
  }

  private replan(): void {
    const { origin, secondsPerMetre } = this.options;
    const sensors = [...this.known].sort(([a], [b]) => a - b).map(([, node]) => node);
    let ends: { x: number; y: number }[] = sensors;
    try {
      ends = this.options.plan(sensors);
    } catch (error) {
      // As on the nodes, everybody stays if no barrier can be formed.
      if (!(error instanceof Failure)) throw error;
    }
    const places = new Map<number, Point>();
    let longest = 0;
    ends.forEach(({ x, y }, i) => {
      places.set(Number(sensors[i].id), [Math.round((x - origin[0]) * 1000), Math.round((y - origin[1]) * 1000)]);
      longest = Math.max(longest, Math.hypot(x - sensors[i].x, y - sensors[i].y));
    });
    const hash = createHash("sha256").update(JSON.stringify([...places]));
    this.plan = { digest: hash.digest().readUInt32LE() || 1, places, driveSeconds: longest * secondsPerMetre };
    this.newcomerAt = undefined;
  }

  private letGo(plan: Plan, now: number): void {
    // A period for the word to spread, and one for the nodes to say where they have stopped.
    plan.arrivedAt = now + plan.driveSeconds + 2 * this.periodSeconds;
    for (const [address, place] of plan.places) {
      const node = this.known.get(address);
      if (node) [node.x, node.y] = this.toMetres(place);
    }
  }

  private nextOrders(plan: Plan, now: number): TaggedBytes | undefined {
    const waiting = [...plan.places.keys()].filter((address) => {
      const node = this.known.get(address);
      return node && node.digest !== plan.digest && !this.silent(node, now);
    });
    if (waiting.length === 0 && plan.arrivedAt === undefined && this.newcomerAt === undefined) this.letGo(plan, now);
    const { sent } = this;
    const go = plan.arrivedAt !== undefined;
    if (sent.digest === plan.digest && sent.go === go) {
      // Orders stay up until they are answered, but a node that does not answer cannot hold up the others.
      const unanswered = sent.addresses.some((address) => waiting.includes(address));
      if (waiting.length === 0 || (unanswered && now - sent.at < this.periodSeconds / 2)) return undefined;
    }
    const next = Math.max(
      0,
      waiting.findIndex((address) => address > (sent.addresses.at(-1) ?? 0)),
    );
    const addresses = [...waiting.slice(next), ...waiting.slice(0, next)].slice(0, ORDERS_IN_BULLETIN);
    this.sent = { digest: plan.digest, go, addresses, at: now };
    const tail = addresses.flatMap((address) => {
      const [xMm, yMm] = plan.places.get(address)!;
      return [...encodeRecord(settings.order, { xMm, yMm, address }).data];
    });
    return encodeRecord(settings.orders, { digest: plan.digest, members: plan.places.size, go: Number(go) }, tail);
  }
}

/** Nothing if there is no barrier, or if the nodes plan it themselves. */
export function dispatcherFor(deployment: Deployment): Dispatcher | undefined {
  const { survey, barrier } = deployment;
  if (!barrier || !tooLargeForNodes(survey, barrier.shape)) return undefined;
  const { shape, minimize, epsilon } = barrier;
  const range = "points" in shape ? plannedRangeOf(survey, barrier) : undefined;
  return new Dispatcher({
    plan: (sensors) => planBarrier(sensors, shape, { minimize, epsilon, range }).moves,
    origin: survey.fromMillimetres(...originOf(survey, shape)),
    radioRange: radioRangeOf(deployment, barrier),
    secondsPerMetre: secondsPerMetre(deployment),
    paceSeconds: paceSeconds(deployment, barrier),
    waitSeconds: barrier.wait,
  });
}
