import type { Point } from "../../base/model.js";
import { type ActionSink, NO_DATA, type NodeEvent } from "../../host/abi/abi.js";
import type { TaggedBytes } from "../../host/records/layout.js";
import { Body } from "./body.js";
import { powerProfile, type PowerProfile } from "./energy/chips.js";
import type { SimNode } from "./node.js";
import type { Observer } from "./observer.js";
import { EventQueue } from "./queue.js";
import { Medium } from "./radio/medium.js";
import { radioModel } from "./radio/models.js";
import { Ranging } from "./sensing/ranging.js";
import { Replay } from "./sensing/replay.js";
import type { ReadingSource } from "./sensing/source.js";
import type { PlacedNode, Site } from "./site.js";
import { TraceHash } from "./trace-hash.js";

type Watching = { [Hook in keyof Observer]-?: Required<Pick<Observer, Hook>>[] };

/** Everything outside the firmware. */
export class World {
  readonly queue = new EventQueue();
  readonly trace = new TraceHash();
  readonly endUs: number;
  readonly power: PowerProfile;
  readonly bodies: readonly Body[];
  /** Each clock's rate and the true time at which it read 0, side by side because every event needs them. */
  readonly clocks: Float64Array;
  readonly medium: Medium;
  readonly nodes: readonly SimNode[];
  /** May be replaced before the run starts. */
  readings: ReadingSource;
  readonly watching: Watching = {
    event: [],
    action: [],
    report: [],
    finished: [],
    cabled: [],
    changed: [],
    frame: [],
    displaced: [],
    rerouted: [],
  };
  /** Events delivered to firmware so far. */
  events = 0;
  /** The node whose firmware is running, and its event. */
  running: (SimNode & { act: ActionSink }) | undefined = undefined;
  readonly event: NodeEvent = { kind: 0, nowUs: 0, a: 0, b: 0, data: NO_DATA };
  readonly act: ActionSink = (kind, a, b, data) => this.running?.act(kind, a, b, data);

  constructor(
    readonly site: Site,
    createNode: (world: World, spec: PlacedNode) => SimNode,
    /** What the node at an index has in its flash. */
    readonly settings: (index: number) => TaggedBytes[],
  ) {
    const { battery, radio, seed } = site.scenario;
    this.endUs = site.endless ? Infinity : site.duration * 1e6;
    this.power = powerProfile(battery, radio);
    this.bodies = site.nodes.map((node) => new Body(node));
    this.clocks = new Float64Array(2 * site.nodes.length);
    this.medium = new Medium(this, radioModel(radio, seed));
    this.readings = site.recording
      ? new Replay(site.recording, this.queue, site.scenario.sensing.period)
      : new Ranging(site, this.queue);
    this.nodes = site.nodes.map((node) => createNode(this, node));
  }

  watch(observer: Observer): void {
    for (const hook of Object.keys(this.watching) as (keyof Observer)[]) {
      if (observer[hook]) this.watching[hook].push(observer as Required<Observer>);
    }
  }

  /** Calls `sample` each `seconds`, from the first such time after the start. */
  every(seconds: number, sample: () => void): void {
    const ring = (count: number): void =>
      this.queue.once(count * seconds * 1e6, () => {
        sample();
        ring(count + 1);
      });
    ring(1);
  }

  changed(node: SimNode): void {
    for (const observer of this.watching.changed) observer.changed(node);
  }

  setMoving(node: SimNode, moving: boolean): void {
    this.medium.links.setMoving(node.index, moving);
    this.changed(node);
  }

  /** Picks a node up and puts it down elsewhere. Its firmware is not told. */
  displace(node: SimNode, to: Point): void {
    const { seconds } = this.queue;
    node.body.displace(seconds, to);
    this.setMoving(node, node.body.isMoving(seconds));
    node.lookAgain();
    for (const observer of this.watching.displaced) observer.displaced(node);
  }

  /** Call it after changing the paths at these indices of the site's `tracks`. Each must now include the present. */
  reroute(targets: readonly number[]): void {
    if (targets.length === 0) return;
    for (const target of targets) {
      this.readings.reroute?.(target);
      for (const observer of this.watching.rerouted) observer.rerouted(target);
    }
    for (const node of this.nodes) node.lookAgain();
  }
}
