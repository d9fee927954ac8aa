import type {
  Alert,
  BarrierState,
  CoverageState,
  GatewayState,
  NodeState,
  Settings,
  TargetState,
  Update,
} from "./state.js";

function replace<Entry extends { id: Id }, Id>(entries: Map<Id, Entry>, newer: readonly Entry[] = []): void {
  for (const entry of newer) entries.set(entry.id, entry);
}

/** The sum of updates. It needs neither Node nor a browser, so the station, its history and its page share it. */
export class Picture {
  t = 0;
  readonly nodes = new Map<string, NodeState>();
  readonly targets = new Map<string, TargetState>();
  readonly gateways = new Map<string, GatewayState>();
  readonly alerts = new Map<number, Alert>();
  coverage: CoverageState | undefined;
  barrier: BarrierState | undefined;
  settings: Settings | undefined;

  /** Applies an update, and forgets the alerts that it ends. */
  apply(update: Update): this {
    this.gather(update);
    for (const { id, until } of update.alerts ?? []) if (until !== null) this.alerts.delete(id);
    return this;
  }

  /** As `apply`, but keeps ended alerts, so that `whole` can stand for all the updates that were gathered. */
  gather(update: Update): this {
    this.t = update.t;
    replace(this.nodes, update.nodes);
    replace(this.targets, update.targets);
    replace(this.gateways, update.gateways);
    replace(this.alerts, update.alerts);
    this.coverage = update.coverage ?? this.coverage;
    this.barrier = update.barrier ?? this.barrier;
    this.settings = update.settings ?? this.settings;
    return this;
  }

  /** The one update that makes this picture from none. */
  whole(): Update {
    const { t, nodes, targets, gateways, alerts, coverage, barrier, settings } = this;
    return {
      t,
      nodes: [...nodes.values()],
      targets: [...targets.values()],
      gateways: [...gateways.values()],
      alerts: [...alerts.values()],
      coverage,
      barrier,
      settings,
    };
  }
}
