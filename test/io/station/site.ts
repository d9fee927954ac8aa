// A made-up site, and changes to it, for the tests of MQTT and the metrics.
import { expect, onTestFinished } from "vitest";
import type { SiteDescription } from "../../../io/station/api.js";
import type { BrokerOptions } from "../../../io/station/mqtt/options.js";
import { Publisher } from "../../../io/station/mqtt/publisher.js";
import { Picture } from "../../../station/live/picture.js";
import type { Alert, NodeState, TargetState, Update } from "../../../station/live/state.js";
import { type Broker, eventually } from "../../support/broker.js";

export const numbered = (count: number) => Array.from({ length: count }, (_, i) => String(i + 1));

export function siteOf(ids: string[], more: Partial<SiteDescription> = {}): SiteDescription {
  const nodes = ids.map((id, i) => ({ id, x: i, y: 0, range: 5, gateway: i === 0 }));
  return { version: 1, name: "yard", simulated: false, nodes, ...more };
}

export function node(id: string, more: Partial<NodeState> = {}): NodeState {
  const heartbeat = { charge: 0.5, awake: true, daysLeft: null, battery: null };
  return { id, x: 1, y: 2, lastHeard: 10, silent: false, parent: null, hops: 1, ...heartbeat, ...more };
}

export function target(id: string, more: Partial<TargetState> = {}): TargetState {
  return { id, present: true, holders: ["1"], lastHeard: 10, fix: { x: 3, y: 4, t: 9, uncertainty: 0.5 }, ...more };
}

export function alert(id: number, more: Partial<Alert> = {}): Alert {
  return { id, kind: "silent", subject: "1", text: "node 1 is silent", since: 10, until: null, ...more };
}

/** A publisher that ends with the test, as the station drives it. */
export function publish(options: BrokerOptions, site: SiteDescription, picture = new Picture()) {
  const warnings: string[] = [];
  const publisher = new Publisher(options, site, picture, (message) => warnings.push(message));
  onTestFinished(() => publisher.close());
  const change = (update: Partial<Update>) => {
    const whole = { t: picture.t + 1, ...update };
    picture.apply(whole);
    publisher.changed(whole);
  };
  return { publisher, picture, warnings, change };
}

export const statusIs = (broker: Broker, status: string) =>
  eventually(async () => expect([...(await broker.retained("picket/yard/status")).values()]).toEqual([status]));

/** Waits until the broker holds just what the picture does. Ids must need no escaping. */
export function agrees(broker: Broker, picture: Picture) {
  return eventually(async () => {
    const retained = await broker.retained("picket/#");
    expect(retained.get("picket/yard/status")).toBe("online");
    retained.delete("picket/yard/status");
    const { "picket/yard/state": state, ...entries } = Object.fromEntries(
      [...retained].map(([topic, payload]) => [topic, JSON.parse(payload)]),
    );
    const { nodes = [], targets = [], gateways = [], alerts = [], settings = null } = picture.whole();
    expect(entries).toEqual(
      Object.fromEntries([
        ...nodes.map((one) => [`picket/yard/node/${one.id}`, one]),
        ...gateways.map((one) => [`picket/yard/gateway/${one.id}`, one]),
        ...targets.map(({ fix, ...rest }) => [`picket/yard/target/${rest.id}`, { ...rest, ...fix }]),
      ]),
    );
    expect(state).toMatchObject({
      nodes: { heard: nodes.filter(({ silent }) => !silent).length },
      alerts: alerts.sort((a, b) => b.id - a.id).slice(0, 100),
      settings,
    });
  });
}
