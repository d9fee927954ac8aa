import { Failure, messageOf } from "../base/errors.js";
import type { Warn } from "../base/model.js";
import { Random } from "../base/random.js";
import type { Firmware } from "../host/module/load.js";
import { settingsFor } from "../station/commission.js";
import { MAX_ADDRESS } from "../station/survey.js";
import type { Site } from "./core/site.js";
import { World } from "./core/world.js";
import { modulePlatform, type Platform, type WrapRuntime } from "./platform.js";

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

function warnOfSite({ nodes, tracks, scenario, duration, endless }: Site, warn: Warn): void {
  if (nodes.length > MAX_ADDRESS) warn(`there are only ${MAX_ADDRESS} addresses, so some nodes share one`);
  const early = tracks.filter(({ path }) => path[0][0] < 0).length;
  if (early > 0) warn(`the run starts at time 0, which cuts the start off ${early} of the targets' tracks`);
  const late = scenario.faults.findIndex(({ at }) => at >= duration);
  if (late >= 0 && !endless) warn(`faults[${late}] never happens: the run ends at ${duration} s`);
}

/** What a simulation and a rehearsal share: a world of commissioned nodes, and the blame for their firmware's faults. */
export class Stage {
  readonly world: World;
  private readonly platform: Platform;

  constructor(
    site: Site,
    private readonly firmware: Firmware,
    { warn = () => {}, networkKey = keyFromSeed(site.scenario.seed), wrapRuntime, platform }: SimulationOptions,
  ) {
    warnOfSite(site, warn);
    this.platform = platform?.(site, networkKey) ?? modulePlatform(site, firmware, warn, wrapRuntime);
    const settingsOf = settingsFor(site.deployment, networkKey);
    this.world = new World(site, this.platform.createNode, (index) => settingsOf(site.survey.nodes[index]));
    this.platform.furnish(this.world);
  }

  /** What to throw for an error that came while the world ran. */
  explain(error: unknown): unknown {
    // Too deep a recursion, and an action outside the module's memory, are RangeErrors.
    const trapped = this.world.running && (error instanceof WebAssembly.RuntimeError || error instanceof RangeError);
    return trapped ? this.failureOfRunningNode(`trapped (${messageOf(error)})`) : error;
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

  checkStrayWrites(): void {
    const stray = this.platform.strayWrite();
    if (stray === undefined) return;
    const { name, memoryBytes } = this.firmware;
    throw new Failure(
      `${name} wrote to address ${stray}, beyond the ${memoryBytes} bytes that it declares: a board would trap`,
    );
  }
}
