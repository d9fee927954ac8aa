import { Failure, messageOf } from "../base/errors.js";
import type { Warn } from "../base/model.js";
import { Random } from "../base/random.js";
import type { Firmware } from "../host/module/load.js";
import { settingsFor } from "../station/commission.js";
import { MAX_ADDRESS } from "../station/survey.js";
import { LIMITS } from "./core/limits.js";
import { coreResult } from "./core/result.js";
import { scheduleLives } from "./core/schedule.js";
import { Site } from "./core/site.js";
import { World } from "./core/world.js";
import { type FeatureResult, FEATURES } from "./features/index.js";
import { modulePlatform, type Platform, type WrapRuntime } from "./platform.js";
import type { SimResult } from "./result.js";
import type { Scenario } from "./scenario.js";
import { StationLink } from "./station-link.js";

export interface SimulationOptions {
  warn?: Warn;
  /** 16 bytes; by default one is made from the seed. */
  networkKey?: Uint8Array;
  /** Puts something in place of a node's module, or around it. */
  wrapRuntime?: WrapRuntime;
  /** @internal Puts other nodes in place of those that run the module in this process. */
  platform?(site: Site, networkKey: Uint8Array): Platform;
}

/** A key for simulation only: anyone who knows the seed has it. */
export function keyFromSeed(seed: number): Uint8Array {
  const random = new Random(seed, "key");
  return Uint8Array.from({ length: 16 }, () => random.below(256));
}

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
  private readonly platform: Platform;
  private readonly results: (() => Partial<FeatureResult>)[];

  constructor(
    scenario: Scenario,
    private readonly firmware: Firmware,
    { warn = () => {}, networkKey = keyFromSeed(scenario.seed), wrapRuntime, platform }: SimulationOptions = {},
  ) {
    const site = new Site(scenario);
    checkSize(site);
    if (site.nodes.length > MAX_ADDRESS) warn(`there are only ${MAX_ADDRESS} addresses, so some nodes share one`);
    const early = site.tracks.filter(({ path }) => path[0][0] < 0).length;
    if (early > 0) warn(`the run starts at time 0, which cuts the start off ${early} of the targets' tracks`);
    const late = scenario.faults.findIndex(({ at }) => at >= site.duration);
    if (late >= 0) warn(`faults[${late}] never happens: the run ends at ${site.duration} s`);
    this.platform = platform?.(site, networkKey) ?? modulePlatform(site, firmware, warn, wrapRuntime);
    const settingsOf = settingsFor(site.deployment, networkKey);
    this.world = new World(site, this.platform.createNode, (index) => settingsOf(site.survey.nodes[index]));
    this.platform.furnish(this.world);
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
      // Too deep a recursion, and an action outside the module's memory, are RangeErrors.
      if (!world.running || !(error instanceof WebAssembly.RuntimeError || error instanceof RangeError)) throw error;
      throw this.failureOfRunningNode(`trapped (${messageOf(error)})`);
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
    const { running, queue, site } = this.world;
    const details = { node: running?.spec.id, time: queue.seconds, seed: site.scenario.seed };
    return new Failure(
      `${this.firmware.name} ${what} on node ${details.node} at ${details.time.toFixed(6)} s, with seed ${details.seed}`,
      details,
    );
  }

  private end(): false {
    const stray = this.platform.strayWrite();
    if (stray === undefined) return false;
    const { name, memoryBytes } = this.firmware;
    throw new Failure(
      `${name} wrote to address ${stray}, beyond the ${memoryBytes} bytes that it declares: a board would trap`,
    );
  }
}

/** Runs a scenario to its end. */
export function simulate(scenario: Scenario, firmware: Firmware, options?: SimulationOptions): SimResult {
  const simulation = new Simulation(scenario, firmware, options);
  simulation.advance();
  return simulation.result();
}
