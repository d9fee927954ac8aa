import type { Failure } from "../base/errors.js";
import type { Firmware } from "../host/module/load.js";
import { LIMITS } from "./core/limits.js";
import { coreResult } from "./core/result.js";
import { scheduleLives } from "./core/schedule.js";
import { Site } from "./core/site.js";
import type { World } from "./core/world.js";
import { type FeatureResult, FEATURES } from "./features/index.js";
import type { SimResult } from "./result.js";
import type { Scenario } from "./scenario.js";
import { type SimulationOptions, Stage } from "./stage.js";
import { StationLink } from "./station-link.js";

export { keyFromSeed, type SimulationOptions } from "./stage.js";

/** Refuses at once a run that could never end, going by the events that its periods alone would cause. */
function checkSize(site: Site): void {
  const { firmware, beacon, sensing } = site.scenario;
  const watched = site.tracks.reduce(
    (sum, { path }) => sum + Math.min(site.duration, path[path.length - 1][0] - path[0][0]),
    0,
  );
  const events = firmware === "beacon" ? (site.nodes.length * site.duration) / beacon.period : watched / sensing.period;
  if (events > LIMITS.events) {
    site.survey.refuse(
      "duration",
      `the run needs at least ${events.toExponential(1)} events, over the limit of ${LIMITS.events.toExponential(0)}`,
    );
  }
}

/** One run, which is a pure function of the module, the scenario and its seed. */
export class Simulation {
  readonly world: World;
  readonly link: StationLink;
  private readonly stage: Stage;
  private readonly results: (() => Partial<FeatureResult>)[];

  constructor(scenario: Scenario, firmware: Firmware, options: SimulationOptions = {}) {
    const { warn = () => {} } = options;
    const site = new Site(scenario);
    checkSize(site);
    this.stage = new Stage(site, firmware, options);
    this.world = this.stage.world;
    this.link = new StationLink(this.world, warn);
    this.results = FEATURES.flatMap((feature) => feature(this.world, warn, this.link) ?? []);
    scheduleLives(this.world);
  }

  /** The share of the run that is done. */
  get progress(): number {
    return this.world.queue.nowUs / this.world.endUs;
  }

  /** Runs about `maxEvents` more events. Returns whether any of the run is left. */
  advance(maxEvents = Infinity): boolean {
    const { world } = this;
    const { queue, endUs } = world;
    const stopAt = Math.min(world.events + maxEvents, LIMITS.events);
    try {
      for (let steps = 0; steps < maxEvents && world.events < stopAt; steps++) {
        if (!queue.step(endUs)) return this.end();
      }
    } catch (error) {
      throw this.stage.explain(error);
    }
    if (stopAt === LIMITS.events && world.events >= stopAt) {
      world.site.survey.refuse(
        "duration",
        `at ${queue.seconds} s the run reached the limit of ${LIMITS.events.toExponential(0)} events`,
      );
    }
    return true;
  }

  /** The result so far. */
  result(): SimResult {
    const { nodes, ...core } = coreResult(this.world);
    return Object.assign(core, ...this.results.map((result) => result()), { nodes });
  }

  /** Names the node whose firmware is running, and the time. */
  failureOfRunningNode(what: string): Failure {
    return this.stage.failureOfRunningNode(what);
  }

  private end(): false {
    this.stage.checkStrayWrites();
    return false;
  }
}

/** Runs a scenario to its end. */
export function simulate(scenario: Scenario, firmware: Firmware, options?: SimulationOptions): SimResult {
  const simulation = new Simulation(scenario, firmware, options);
  simulation.advance();
  return simulation.result();
}
