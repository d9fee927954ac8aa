import { Failure } from "../../base/errors.js";
import type { Firmware } from "../../host/module/load.js";
import { BoardNode } from "../board/node.js";
import type { World } from "../core/world.js";
import type { Scenario } from "../scenario.js";
import { Simulation, type SimulationOptions } from "../simulation.js";
import type { StationLink } from "../station-link.js";
import { Aftermath, aftermathEnd, twinOf } from "./checkers/aftermath.js";
import { barrierGoal, barrierSeconds } from "./checkers/barrier.js";
import { coverageGoal, coverageSeconds } from "./checkers/coverage.js";
import { EnergyAudit } from "./checkers/energy.js";
import { gatewayGoal, gatewaySeconds } from "./checkers/gateway.js";
import { trackingGoal, trackingSeconds } from "./checkers/tracking.js";
import { calmFrom, type Goal, Recovery } from "./recovery.js";
import { type Checker, Violation } from "./violation.js";

export interface Verdict {
  seed: number;
  violation?: { checker: Checker; time: number; message: string };
  /** For each goal that the scenario has: the longest that it took, and how long it might have. */
  recoveries: { checker: Checker; seconds: number; limit: number }[];
  /** Whether the run was compared with its twin, whose events count too. */
  compared: boolean;
  events: number;
}

const hasTargets = ({ targets }: Scenario): boolean => !Array.isArray(targets) || targets.length > 0;

/** `watched`: how many of its recovery times a run lasts after the faults, to see that what came right stays right. */
const GOALS: {
  applies(scenario: Scenario): unknown;
  seconds(scenario: Scenario): number;
  watched: number;
  make(world: World, link: StationLink): Goal;
}[] = [
  { applies: hasTargets, seconds: trackingSeconds, watched: 3, make: trackingGoal },
  { applies: ({ barrier }) => barrier, seconds: barrierSeconds, watched: 1.2, make: barrierGoal },
  { applies: ({ coverage }) => coverage, seconds: coverageSeconds, watched: 1.5, make: coverageGoal },
  { applies: ({ gateway }) => gateway, seconds: gatewaySeconds, watched: 1.02, make: gatewayGoal },
];

/** Long enough to judge each of the scenario's goals. */
export function trialDuration(scenario: Scenario): number {
  const spans = GOALS.filter(({ applies }) => applies(scenario)).map((goal) => goal.watched * goal.seconds(scenario));
  const compared = scenario.gateway === undefined ? 0 : aftermathEnd(scenario);
  return Math.ceil(Math.max(compared, calmFrom(scenario) + Math.max(1, ...spans)));
}

/** A simulation with checkers around it. They only watch, so `picket sim` gives the same run. */
export class Trial {
  readonly simulation: Simulation;
  private readonly energy: EnergyAudit;
  private readonly recoveries: Recovery[];
  private readonly aftermath: Aftermath | undefined;
  private twin: Simulation | undefined;

  /** To catch reads beyond the memory bound, give firmware that went through `withBoundsChecks`. */
  constructor(
    scenario: Scenario,
    private readonly firmware: Firmware,
    options?: SimulationOptions,
  ) {
    this.simulation = new Simulation(scenario, firmware, options);
    const { world, link } = this.simulation;
    this.energy = new EnergyAudit(world);
    world.watch(this.energy);
    this.recoveries = GOALS.filter(({ applies }) => applies(scenario)).map(
      ({ make }) => new Recovery(world, make(world, link)),
    );
    this.aftermath = scenario.gateway === undefined ? undefined : new Aftermath(world, link, scenario);
  }

  /** `run` takes the simulation to its end. */
  async judge(run: (simulation: Simulation) => unknown = (simulation) => simulation.advance()): Promise<Verdict> {
    const { world } = this.simulation;
    let violation: Verdict["violation"];
    try {
      await run(this.simulation);
      this.checkRestarts();
      this.energy.balance();
      this.checkHostile();
      await this.checkAftermath(run);
    } catch (error) {
      if (!(error instanceof Violation || error instanceof Failure)) throw error;
      const beyond = /memory access out of bounds|lie outside its|beyond the \d+ bytes/.test(error.message);
      const checker = error instanceof Violation ? error.checker : beyond ? "memory" : "trap";
      const where = this.twin && error instanceof Failure ? "without its faults: " : "";
      violation = { checker, time: world.queue.seconds, message: where + error.message };
    }
    return {
      seed: world.site.scenario.seed,
      violation,
      recoveries: this.recoveries.map(({ goal, slowest }) => ({
        checker: goal.checker,
        seconds: slowest,
        limit: goal.seconds,
      })),
      compared: this.twin !== undefined,
      events: world.events + (this.twin?.world.events ?? 0),
    };
  }

  /** On a board, an event that does not end is cut short by the watchdog, and the run goes on. */
  private checkRestarts(): void {
    const restarted = this.simulation.world.nodes.find((node) => node instanceof BoardNode && node.restarts > 0);
    if (restarted) throw new Violation("trap", `node ${restarted.spec.id} restarted itself`);
  }

  private async checkAftermath(run: (simulation: Simulation) => unknown): Promise<void> {
    if (!this.aftermath?.comparable) return;
    const { world } = this.simulation;
    this.twin = new Simulation(twinOf(world), this.firmware);
    const twins = new Aftermath(this.twin.world, this.twin.link, world.site.scenario);
    await run(this.twin);
    this.aftermath.compareWith(twins);
  }

  private checkHostile(): void {
    const hostile = this.simulation.world.site.scenario.hostile && this.simulation.result().hostile;
    if (!hostile || hostile.accepted === hostile.relayed) return;
    const count = hostile.accepted - hostile.relayed;
    throw new Violation("hostile", `${count} frames were accepted that were forged, garbled or accepted before`);
  }
}
