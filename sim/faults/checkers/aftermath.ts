// Faults must leave no mark: some time after them, a run is measured against its twin, the same seed without them.
import { EventKind } from "../../../host/abi/abi.js";
import { decodeRecord } from "../../../host/records/layout.js";
import { localizationRecords } from "../../../host/records/localization.js";
import { networkRecords } from "../../../host/records/network.js";
import { networkTiming } from "../../../station/network/timing.js";
import type { SimNode } from "../../core/node.js";
import type { World } from "../../core/world.js";
import { deploymentOf } from "../../deployment.js";
import type { Scenario } from "../../scenario.js";
import type { StationLink } from "../../station-link.js";
import { chanceOfHeads, chanceOfLosses, type Sample } from "../chance.js";
import { calmFrom } from "../recovery.js";
import { Violation } from "../violation.js";
import { gatewaySeconds } from "./gateway.js";
import { servedNodes } from "./groups.js";

/** In beacon periods: the time that is measured, and the time after it in which its reports may still arrive. */
const MEASURED_PERIODS = 6;
const DRAINING_PERIODS = 2;
/** Radio time is compared in each of this many stretches of the measured time. */
const STRETCHES = 24;
/** Two sound runs differ too, as they settle on other parents and other sleepers. These differences are beyond that. */
const WORSE_DELIVERY_FACTOR = 0.9;
const WORSE_RADIO_FACTOR = 2;
/** A difference must be this unlikely to be luck: once in ten searches of 10,000 seeds, were every seed compared. */
const MOST_CHANCE = 1e-5;

const { originated } = networkRecords.reports;

/** In seconds from the start of the run. */
function timesOf(scenario: Scenario): { from: number; until: number; drained: number } {
  const { beaconPeriod } = networkTiming(deploymentOf(scenario));
  const from = calmFrom(scenario) + gatewaySeconds(scenario);
  const until = from + MEASURED_PERIODS * beaconPeriod;
  return { from, until, drained: until + DRAINING_PERIODS * beaconPeriod };
}

/** How long a run must last to be compared. */
export const aftermathEnd = (scenario: Scenario): number => timesOf(scenario).drained;

/** The finished run's scenario with none of its faults but the deaths that lasted, those of flat batteries included. */
export function twinOf({ site, nodes }: World): Scenario {
  const dead = nodes.filter(({ alive, lives }) => !alive && lives.length > 0);
  return {
    ...site.scenario,
    nodes: site.nodes.map((node) => ({ ...node, joules: undefined })),
    hostile: undefined,
    faults: dead.map(({ spec, lives }) => ({ at: lives[lives.length - 1][1], kill: spec.id })),
  };
}

const radioSeconds = ({ meter }: SimNode): number => {
  const { receive, send } = meter.use().seconds;
  return receive + send;
};

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Measures one run. `faulty` is the scenario whose faults set the times, for its twin too. */
export class Aftermath {
  private readonly times: ReturnType<typeof timesOf>;
  /** The nodes, other than gateways, that have a path when the measuring starts. */
  private served = new Set<SimNode>();
  private made = 0;
  private readonly awaited = new Set<string>();
  private fixes = 0;
  /** For each stretch, the share of it with the radio on, among the nodes that sensed nothing. NaN if there are none. */
  private readonly radioShares: number[] = [];
  private readonly radioSoFar = new Map<SimNode, number>();
  /** By node index: the time of its last scan that found a target. */
  private readonly sensedAt: number[];

  constructor(
    private readonly world: World,
    link: StationLink,
    private readonly faulty: Scenario,
  ) {
    const { queue, nodes } = world;
    const { from, until } = (this.times = timesOf(faulty));
    const stretchSeconds = (until - from) / STRETCHES;
    this.sensedAt = nodes.map(() => -Infinity);
    queue.once(from * 1e6, () => {
      this.served = new Set(servedNodes(world, link).filter((node) => !link.gateways.includes(node)));
      for (const node of nodes)
        if (node.alive && !link.gateways.includes(node)) this.radioSoFar.set(node, radioSeconds(node));
    });
    for (let i = 1; i <= STRETCHES; i++)
      queue.once((from + i * stretchSeconds) * 1e6, () => this.endStretch(stretchSeconds));
    world.watch({
      event: ({ index }, { kind, data }) => {
        if (kind === EventKind.scan && data.length > 0) this.sensedAt[index] = queue.seconds;
      },
      report: (node, tag, data) => {
        if (queue.seconds < from || queue.seconds >= until) return;
        if (tag === localizationRecords.reports.fix.tag) this.fixes++;
        if (tag !== originated.tag || !this.served.has(node)) return;
        this.made++;
        this.awaited.add(`${node.address} ${decodeRecord(originated, data).sequence}`);
      },
    });
    link.onCollected(({ origin, sequence }) => this.awaited.delete(`${origin.address} ${sequence}`));
  }

  /** Whether the finished run was long enough, and no node started or ran flat after the faults. */
  get comparable(): boolean {
    const { queue, nodes } = this.world;
    const calm = calmFrom(this.faulty);
    // A time that has been through the queue's microseconds may differ in its last bit.
    const isLate = (time: number): boolean => time > calm + 1e-6 && time < Infinity;
    return queue.seconds >= this.times.drained && !nodes.some(({ lives }) => lives.flat().some(isLate));
  }

  /** Throws if this run is worse than its twin. */
  compareWith(twin: Aftermath): void {
    const wrong = this.wrongWithDelivery(twin) ?? this.wrongWithRadios(twin);
    if (!wrong) return;
    const { from, until } = this.times;
    const when = `from ${from.toFixed(2)} to ${until.toFixed(2)} s`;
    throw new Violation(
      "aftermath",
      `${when}, ${wrong} without the faults, which ended at ${calmFrom(this.faulty).toFixed(2)} s`,
    );
  }

  private get delivery(): Sample {
    return { made: this.made, lost: this.awaited.size };
  }

  /** A node that senses a target listens all the time, and which nodes do so depends on which of them sleep. */
  private endStretch(seconds: number): void {
    const shares = [];
    for (const [node, before] of this.radioSoFar) {
      const after = radioSeconds(node);
      this.radioSoFar.set(node, after);
      // It may listen on for a while after the target has gone, so the stretch before must be clear too.
      if (this.sensedAt[node.index] < this.world.queue.seconds - 2 * seconds) shares.push((after - before) / seconds);
    }
    this.radioShares.push(mean(shares));
  }

  private wrongWithDelivery(twin: Aftermath): string | undefined {
    const samples = [this.delivery, twin.delivery];
    const [own, twins] = samples.map(({ made, lost }) => 1 - lost / made);
    if (!(own < WORSE_DELIVERY_FACTOR * twins) || chanceOfLosses(samples[0], samples[1]) > MOST_CHANCE)
      return undefined;
    return `${percent(own)} of ${this.made} reports arrived, against ${percent(twins)} of ${twin.made}`;
  }

  private wrongWithRadios(twin: Aftermath): string | undefined {
    // The runs have different work to do if a target is in range of three waking nodes in only one of them.
    if (this.fixes > WORSE_RADIO_FACTOR * twin.fixes) return undefined;
    const pairs = this.radioShares
      .map((own, i) => [own, twin.radioShares[i]])
      .filter((pair) => !pair.some(Number.isNaN));
    const worse = pairs.filter(([own, twins]) => own > WORSE_RADIO_FACTOR * twins);
    if (chanceOfHeads(worse.length, pairs.length) > MOST_CHANCE) return undefined;
    const [own, twins] = [0, 1].map((side) => percent(mean(pairs.map((pair) => pair[side]))));
    return `the radios of nodes that sensed nothing were on for ${own} of the time, against ${twins}`;
  }
}
