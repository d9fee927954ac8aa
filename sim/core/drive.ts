import type { Point } from "../../base/model.js";
import { Random } from "../../base/random.js";
import { EventKind } from "../../host/abi/abi.js";
import type { InstantNode } from "./instant-node.js";
import { Alarm } from "./queue.js";
import type { World } from "./world.js";

/** A node's motor. It steers by dead reckoning from its surveyed place, so it knows where it meant to go, not where it is. */
export class Drive {
  private reckoned: Point;
  private leg: { to: Point; startUs: number; endUs: number } | undefined;
  private readonly slip: Random;
  private readonly arrival = new Alarm(() => this.halt());

  constructor(
    private readonly world: World,
    private readonly node: InstantNode,
  ) {
    const told = world.site.survey.nodes[node.index];
    this.reckoned = [told.x, told.y];
    this.slip = new Random(world.site.scenario.seed, `motor ${node.index}`);
  }

  move(xMm: number, yMm: number): void {
    const { queue, site } = this.world;
    const { speed, joulesPerMetre, error } = site.scenario.motor;
    // A node on a carrier has no wheels.
    if (this.node.body.carried) return this.halt();
    this.stop();
    const to = site.survey.fromMillimetres(xMm, yMm);
    const meant = [to[0] - this.reckoned[0], to[1] - this.reckoned[1]];
    const metres = Math.hypot(...meant);
    const actual = meant.map((part) => part + error * metres * this.slip.normal()) as Point;
    this.leg = { to, startUs: queue.nowUs, endUs: queue.nowUs + Math.max(1, (Math.hypot(...actual) / speed) * 1e6) };
    this.node.body.stop(queue.seconds);
    this.node.body.head(actual, this.leg.endUs / 1e6);
    this.node.meter.setMotor((Math.hypot(...actual) * joulesPerMetre * 1e6) / (this.leg.endUs - queue.nowUs));
    queue.set(this.arrival, this.leg.endUs);
    this.world.setMoving(this.node, true);
  }

  halt(): void {
    this.stop();
    const { origin } = this.world.site.survey;
    const [xMm, yMm] = this.reckoned.map((metres, axis) => Math.round((metres - origin[axis]) * 1000));
    this.node.post(EventKind.arrival, xMm, yMm);
  }

  /** Stops where it is, and tells the firmware nothing. */
  stop(): void {
    const { leg, reckoned } = this;
    if (!leg) return;
    const { queue } = this.world;
    const share = (queue.nowUs - leg.startUs) / (leg.endUs - leg.startUs);
    this.reckoned = [reckoned[0] + share * (leg.to[0] - reckoned[0]), reckoned[1] + share * (leg.to[1] - reckoned[1])];
    this.leg = undefined;
    queue.cancel(this.arrival);
    this.node.body.stop(queue.seconds);
    this.node.meter.setMotor(0);
    this.world.setMoving(this.node, false);
  }
}
