import type { Picture } from "../../station/live/picture.js";
import { ALERT_KINDS, type AlertKind } from "../../station/live/state.js";
import type { SiteDescription } from "./api.js";

export interface Tally {
  /** `heard` leaves out the silent, and `awake` counts among the heard. */
  nodes: { surveyed: number; heard: number; silent: number; awake: number };
  /** Those that are present. */
  targets: number;
  gateways: { ports: number; connected: number };
  /** The open alerts of each kind. */
  alertCounts: Record<AlertKind, number>;
}

/** The counts that MQTT and the metrics both give. */
export function tally(site: SiteDescription, picture: Picture): Tally {
  const nodes = { surveyed: site.nodes.length, heard: 0, silent: 0, awake: 0 };
  for (const { id } of site.nodes) {
    const node = picture.nodes.get(id);
    if (!node) continue;
    nodes[node.silent ? "silent" : "heard"]++;
    if (node.awake && !node.silent) nodes.awake++;
  }
  const alertCounts = Object.fromEntries(ALERT_KINDS.map((kind) => [kind, 0])) as Tally["alertCounts"];
  for (const { kind } of picture.alerts.values()) alertCounts[kind]++;
  const connected = [...picture.gateways.values()].filter(({ status }) => status === "connected").length;
  return {
    nodes,
    targets: [...picture.targets.values()].filter(({ present }) => present).length,
    gateways: { ports: picture.gateways.size, connected },
    alertCounts,
  };
}
