import type { Failure } from "../../base/errors.js";
import type { Firmware } from "../../host/module/load.js";
import type { Deployment } from "../../station/deployment.js";
import { gatewaysOf } from "../../station/network/gateways.js";
import { scheduleLives } from "../core/schedule.js";
import { Site } from "../core/site.js";
import type { World } from "../core/world.js";
import { SCENERY } from "../features/index.js";
import type { Scenario } from "../scenario.js";
import { type SimulationOptions, Stage } from "../stage.js";
import { greetingOf } from "./exchange.js";
import { intervene } from "./interventions.js";
import { plugIn } from "./plug.js";
import type { SimulatedSerial } from "./serial.js";
import { LiveTargets } from "./targets.js";
import type { Intervention, Truth } from "./truth.js";

export type { SimulatedSerial } from "./serial.js";

const UPKEEP_SECONDS = 10;

/** A simulated site without end, for a real station to talk to. It has no station of its own, and keeps no score. */
export class Rehearsal {
  readonly world: World;
  readonly deployment: Deployment;
  /** Target number n is `targetIds[n - 1]`. */
  readonly targetIds: readonly string[];
  /** One for each gateway, as they were listed. */
  readonly serials: readonly SimulatedSerial[];
  private readonly stage: Stage;
  private readonly targets: LiveTargets;

  constructor(scenario: Scenario, firmware: Firmware, options: Pick<SimulationOptions, "warn" | "platform"> = {}) {
    const { warn = () => {} } = options;
    const site = new Site(scenario, true);
    this.stage = new Stage(site, firmware, options);
    const world = (this.world = this.stage.world);
    this.deployment = site.deployment;
    this.targetIds = site.targetIds;
    const greeting = greetingOf(firmware, scenario.board);
    this.serials = gatewaysOf(site.deployment).map(({ index }) => plugIn(world, world.nodes[index], greeting, warn));
    for (const scenery of SCENERY) scenery(world, warn);
    scheduleLives(world);
    this.targets = new LiveTargets(world);
    this.keepUp();
    world.every(UPKEEP_SECONDS, () => this.keepUp());
  }

  get seconds(): number {
    return this.world.queue.seconds;
  }

  /** Does nothing for a time that has passed. After a Failure the world is not fit to run on. */
  runUntil(seconds: number): void {
    if (!Number.isFinite(seconds)) throw new RangeError(`a rehearsal cannot run until ${seconds} s`);
    const { queue } = this.world;
    const endUs = Math.max(seconds * 1e6, queue.nowUs);
    try {
      while (queue.step(endUs));
    } catch (error) {
      throw this.stage.explain(error);
    }
  }

  truth(): Truth {
    const nodes = this.world.nodes.map(({ spec: { id }, body, alive }) => {
      const [x, y] = body.at(this.seconds);
      return { id, x, y, alive };
    });
    const targets = this.targets.present();
    const present = new Set(targets.map(({ id }) => id));
    return { nodes, targets, absent: this.targetIds.filter((id) => !present.has(id)) };
  }

  /** An InputError says why it cannot be done. A reboot runs firmware, which may trap. */
  intervene(what: Intervention): void {
    try {
      intervene(this.world, this.targets, what);
    } catch (error) {
      throw this.stage.explain(error);
    }
  }

  /** Names the node whose firmware is running, and the time. */
  failureOfRunningNode(what: string): Failure {
    return this.stage.failureOfRunningNode(what);
  }

  private keepUp(): void {
    this.targets.drawAhead(2 * UPKEEP_SECONDS);
    for (const node of this.world.nodes) node.forgetPast();
    this.stage.checkStrayWrites();
  }
}
