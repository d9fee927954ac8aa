// The station in Prometheus's text format. docs/mqtt.md lists the metrics.
import { DAY_SECONDS } from "../../base/time.js";
import type { Picture } from "../../station/live/picture.js";
import type { NodeState } from "../../station/live/state.js";
import type { Counts, Health, SiteDescription } from "./api.js";
import { tally } from "./tally.js";

export const METRICS_CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";

/** What is not known has no sample. */
type Value = number | boolean | null | undefined;
type Sample = [labels: Record<string, string>, value: Value];

const escaped = (text: string): string => text.replace(/[\\"]/g, "\\$&").replaceAll("\n", "\\n");

function line(name: string, [labels, value]: Sample): string {
  const pairs = Object.entries(labels).map(([label, text]) => `${label}="${escaped(text)}"`);
  const number = String(Number(value))
    .replace(/^Infinity/, "+Inf")
    .replace("Infinity", "Inf");
  return `${name}${pairs.length > 0 ? `{${pairs.join(",")}}` : ""} ${number}\n`;
}

/** By Prometheus's convention, a name that ends in `_total` is a counter's. */
function metric(shortName: string, help: string, values: Value | Sample[]): string {
  const name = `picket_${shortName}`;
  const samples: Sample[] = Array.isArray(values) ? values : [[{}, values]];
  const lines = samples.filter(([, value]) => value !== null && value !== undefined).map((one) => line(name, one));
  if (lines.length === 0) return "";
  return `# HELP ${name} ${help}\n# TYPE ${name} ${name.endsWith("_total") ? "counter" : "gauge"}\n${lines.join("")}`;
}

const labelled = (label: string, values: Record<string, Value>): Sample[] =>
  Object.entries(values).map(([text, value]) => [{ [label]: text }, value]);

function stationMetrics(site: SiteDescription, health: Health, counts: Counts): string[] {
  return [
    metric("station_info", "The site's name, and whether this is a rehearsal.", [
      [{ site: site.name, simulated: String(site.simulated) }, 1],
    ]),
    metric("clock_seconds", "The station's clock: Unix time, or simulated time in a rehearsal.", health.t),
    metric("history_span_seconds", "How far back the history goes.", health.t - health.historyFrom),
    metric("history_writable", "Whether the history can be written.", health.diskProblem === null),
    metric("broker_connected", "Whether the MQTT broker is connected.", health.brokerConnected),
    metric("simulation_speed_ratio", "Simulated seconds in each real one.", health.speed),
    metric("reports_total", "Reports received, without their copies.", counts.reports),
    metric("duplicate_reports_total", "Copies of reports, which were dropped.", counts.duplicates),
    metric("stranger_reports_total", "Reports from an address that no node of the scenario has.", counts.strangers),
    metric("unstored_reports_total", "Reports that came while the disk was full.", counts.unstored),
    metric("damaged_frames_total", "Damaged frames on the serial ports.", counts.damagedFrames),
    // It falls when a late report arrives, so it is no counter.
    metric("missing_reports", "Reports that are lost, or still on their way.", counts.missing),
  ];
}

function siteMetrics(site: SiteDescription, picture: Picture): string[] {
  const { nodes, targets, alertCounts } = tally(site, picture);
  const { surveyed, heard, silent, awake } = nodes;
  const { coverage, barrier, settings } = picture;
  const states = labelled("state", { heard, silent, unheard: surveyed - heard - silent });
  const ports = [...picture.gateways.values()].map(({ id, status }): Sample => [{ port: id }, status === "connected"]);
  return [
    metric("nodes", "Surveyed nodes that are heard, have fallen silent, or were never heard.", states),
    metric("awake_nodes", "Heard nodes whose sensor is on.", awake),
    metric("targets", "Targets that are present.", targets),
    metric("open_alerts", "Alerts that have not ended.", labelled("kind", alertCounts)),
    metric("gateway_connected", "Whether a gateway answers on the port.", ports),
    metric("coverage_best_case_meters", "The best-case coverage distance.", coverage?.bestCase),
    metric("coverage_worst_case_meters", "The worst-case coverage distance.", coverage?.worstCase),
    metric("barrier_covered_ratio", "The share of the barrier in range of a sensor that is on.", barrier?.covered),
    metric("heartbeat_interval_seconds", "The time between a node's heartbeats.", settings?.heartbeat),
  ];
}

function nodeMetrics(site: SiteDescription, picture: Picture, now: number): string[] {
  const nodes = site.nodes.flatMap(({ id }) => picture.nodes.get(id) ?? []);
  const each = (value: (node: NodeState) => Value): Sample[] => nodes.map((node) => [{ node: node.id }, value(node)]);
  const columns: [name: string, help: string, value: (node: NodeState) => Value][] = [
    ["charge_ratio", "The share of the node's battery that is left.", ({ charge }) => charge],
    ["battery_left_seconds", "How long its battery should last.", ({ daysLeft }) => daysLeft && daysLeft * DAY_SECONDS],
    ["awake", "Whether its sensor was on at its last heartbeat.", ({ awake }) => awake],
    ["silent", "Whether it has fallen silent.", ({ silent }) => silent],
    ["last_heard_age_seconds", "The time since it was last heard.", ({ lastHeard }) => Math.max(0, now - lastHeard)],
    ["hops", "Its distance from a gateway, in radio hops.", ({ hops }) => hops],
  ];
  return columns.map(([name, help, value]) => metric(`node_${name}`, help, each(value)));
}

export function metricsText(site: SiteDescription, picture: Picture, health: Health, counts: Counts): string {
  return [
    ...stationMetrics(site, health, counts),
    ...siteMetrics(site, picture),
    ...nodeMetrics(site, picture, health.t),
  ].join("");
}
