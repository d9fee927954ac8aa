// The simulator's one adapter to the base station: the gateways' wires, the station's clock, and its operator.
import type { Warn } from "../base/model.js";
import { gatewaysOf } from "../station/network/gateways.js";
import type { CollectedReport } from "../station/network/inbox.js";
import { Station } from "../station/station.js";
import type { SimNode } from "./core/node.js";
import type { World } from "./core/world.js";

export class StationLink {
  readonly station: Station;
  readonly gateways: readonly SimNode[];
  private readonly listeners: ((report: CollectedReport) => void)[] = [];

  constructor(
    private readonly world: World,
    warn: Warn,
  ) {
    const { deployment } = world.site;
    this.station = new Station(deployment);
    this.gateways = gatewaysOf(deployment).map(({ index }) => world.nodes[index]);
    if (this.gateways.length > 0) {
      for (const gateway of this.gateways) this.wire(gateway);
      this.operate(warn);
    } else {
      this.wireEveryNode();
    }
  }

  /** Calls `listener` once for each report that reaches the station through a gateway, if there is one. */
  onCollected(listener: (report: CollectedReport) => void): void {
    this.listeners.push(listener);
  }

  private wire(gateway: SimNode): void {
    let livesTold = 0;
    const receive = (node: SimNode, tag: number, data: Uint8Array): void => {
      const report = node === gateway && this.station.receive({ tag, data }, this.world.queue.seconds);
      if (report) for (const listener of this.listeners) listener(report);
    };
    this.world.watch({
      [this.world.site.scenario.board ? "cabled" : "report"]: receive,
      changed: (node) => {
        if (node !== gateway || node.boots === livesTold) return;
        livesTold = node.boots;
        this.sendBulletin([gateway]);
      },
    });
  }

  /** With no gateway, a run is judged by what the nodes themselves report, as if each had a wire. */
  private wireEveryNode(): void {
    const { queue, site } = this.world;
    const { nodes } = site.deployment.survey;
    this.world.watch({
      report: ({ index }, tag, data) => this.station.hear({ origin: nodes[index], tag, data, age: 0 }, queue.seconds),
    });
  }

  private operate(warn: Warn): void {
    const { world, station } = this;
    for (const { at, heartbeat } of world.site.deployment.network.updates) {
      world.queue.once(at * 1e6, () => {
        if (station.setHeartbeat(heartbeat)) this.sendBulletin();
        else warn(`no room to disseminate at ${at} s`);
      });
    }
    if (station.tickSeconds === undefined) return;
    world.every(station.tickSeconds, () => {
      if (station.tick(world.queue.seconds)) this.sendBulletin();
    });
  }

  /** A gateway that is booting gets the command once it has booted. */
  private sendBulletin(gateways: readonly SimNode[] = this.gateways): void {
    const { bulletin } = this.station;
    if (!bulletin) return;
    for (const gateway of gateways) if (gateway.alive) gateway.command(bulletin.tag, bulletin.data);
  }
}
