import { expect, test } from "vitest";
import type { Counts, Health } from "../../../io/station/api.js";
import { metricsText } from "../../../io/station/metrics.js";
import { Picture } from "../../../station/live/picture.js";
import { alert, node, siteOf, target } from "./site.js";

const HEALTH: Health = { t: 100, historyFrom: 40, diskProblem: null, brokerConnected: null };
const COUNTS: Counts = { reports: 9, duplicates: 8, missing: 7, strangers: 6, unstored: 5, damagedFrames: 4 };

/** The samples, each of which must follow its own metric's help and type. */
function samplesOf(text: string) {
  const samples: Record<string, string> = {};
  expect(text).toMatch(/\n$/);
  for (const family of text.split(/^(?=# HELP )/m)) {
    const [help, type, ...lines] = family.trimEnd().split("\n");
    const [, name] = /^# HELP (picket_[a-z_]+) \S/.exec(help)!;
    expect(type).toBe(`# TYPE ${name} ${name.endsWith("_total") ? "counter" : "gauge"}`);
    for (const line of lines) {
      const [, series, value] = new RegExp(`^(${name}(?:\\{.*\\})?) (\\S+)$`).exec(line)!;
      expect(Object.keys(samples)).not.toContain(series.slice("picket_".length));
      samples[series.slice("picket_".length)] = value;
    }
  }
  return samples;
}

test("the metrics give the station, the site and each node, in base units", () => {
  const picture = new Picture().apply({
    t: 90,
    nodes: [node("1", { daysLeft: 2, hops: 3 }), node("2", { silent: true, daysLeft: 0 }), node("removed")],
    targets: [target("a"), target("b", { present: false })],
    gateways: [
      { id: "A", node: "1", status: "connected" },
      { id: "B", node: null, status: "silent" },
    ],
    alerts: [alert(1), alert(2), alert(3, { kind: "hole", until: 20 })],
    coverage: { bestCase: 2.5, worstCase: Infinity, supportPath: null, breachPath: null },
    barrier: { covered: 0.75 },
    settings: { heartbeat: 30 },
  });
  const health = { ...HEALTH, diskProblem: "full", brokerConnected: true, speed: 10 };
  const samples = samplesOf(metricsText(siteOf(["1", "2", "3", "4"]), picture, health, COUNTS));
  expect(samples).toMatchObject({
    'station_info{site="yard",simulated="false"}': "1",
    clock_seconds: "100",
    history_span_seconds: "60",
    history_writable: "0",
    broker_connected: "1",
    simulation_speed_ratio: "10",
    reports_total: "9",
    duplicate_reports_total: "8",
    missing_reports: "7",
    stranger_reports_total: "6",
    unstored_reports_total: "5",
    damaged_frames_total: "4",
    'nodes{state="heard"}': "1",
    'nodes{state="silent"}': "1",
    'nodes{state="unheard"}': "2",
    awake_nodes: "1",
    targets: "1",
    'open_alerts{kind="silent"}': "2",
    'open_alerts{kind="hole"}': "0",
    'gateway_connected{port="A"}': "1",
    'gateway_connected{port="B"}': "0",
    coverage_best_case_meters: "2.5",
    coverage_worst_case_meters: "+Inf",
    barrier_covered_ratio: "0.75",
    heartbeat_interval_seconds: "30",
    'node_charge_ratio{node="1"}': "0.5",
    'node_battery_left_seconds{node="1"}': "172800",
    'node_battery_left_seconds{node="2"}': "0",
    'node_awake{node="1"}': "1",
    'node_silent{node="2"}': "1",
    'node_last_heard_age_seconds{node="1"}': "90",
    'node_hops{node="1"}': "3",
  });
  expect(Object.keys(samples).join()).not.toContain("removed");
});

test("what is not known has no sample", () => {
  const picture = new Picture().apply({ t: 1, nodes: [node("1", { charge: null, awake: null })] });
  const text = metricsText(siteOf(["1"]), picture, HEALTH, COUNTS);
  expect(text).not.toMatch(/broker|speed|coverage|barrier|heartbeat|charge|battery_left|node_awake|NaN/);
  expect(samplesOf(text)).toMatchObject({ 'node_silent{node="1"}': "0", history_writable: "1" });
});

test("a name stays inside its label", () => {
  const name = 'a\\"} 1\nforged 2';
  const picture = new Picture().apply({ t: 1, nodes: [node(name)] });
  const label = String.raw`"a\\\"} 1\nforged 2"`;
  expect(samplesOf(metricsText(siteOf([name], { name }), picture, HEALTH, COUNTS))).toMatchObject({
    [`station_info{site=${label},simulated="false"}`]: "1",
    [`node_hops{node=${label}}`]: "1",
  });
});
