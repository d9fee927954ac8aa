// What Home Assistant shows of a node, a target and the site. A template that gives None makes a state unknown.
import type { SiteDescription } from "../api.js";

export interface Entity {
  platform: "sensor" | "binary_sensor" | "device_tracker";
  /** Part of its unique id. Changing one orphans the entity in every installation. */
  key: string;
  /** Its own part of the discovery message. */
  config: Record<string, unknown>;
  /** A condition on its topic's JSON, without which it is unavailable. */
  availableIf?: string;
}

function sensor(key: string, name: string, value: string, more: Entity["config"] = {}): Entity {
  return { platform: "sensor", key, config: { name, value_template: `{{ ${value} }}`, ...more } };
}

function binarySensor(key: string, name: string, kind: string, isOn: string, knownIf?: string): Entity {
  const state = `'ON' if ${isOn} else 'OFF'`;
  const value = knownIf ? `(${state}) if ${knownIf} else None` : state;
  return { platform: "binary_sensor", key, config: { name, device_class: kind, value_template: `{{ ${value} }}` } };
}

const known = (field: string): string => `value_json.${field} is not none`;
const rounded = (field: string, digits: number): string =>
  `value_json.${field} | round(${digits}) if ${known(field)} else None`;
const percent = (field: string, knownIf: string): string =>
  `(value_json.${field} * 100) | round(1) if ${knownIf} else None`;

const MEASURED = { state_class: "measurement" };
const DIAGNOSTIC = { entity_category: "diagnostic" };
const PERCENT = { unit_of_measurement: "%", ...MEASURED };
const METRES = { device_class: "distance", unit_of_measurement: "m" };

/** As a timestamp, a rehearsal's time would be shown as a day in 1970. */
function lastHeard({ simulated }: SiteDescription): Entity {
  if (simulated) {
    const seconds = { device_class: "duration", unit_of_measurement: "s", ...DIAGNOSTIC };
    return sensor("heard-simulated", "Last heard (simulated time)", "value_json.lastHeard | int", seconds);
  }
  const timestamp = { device_class: "timestamp", ...DIAGNOSTIC };
  return sensor("heard", "Last heard", "value_json.lastHeard | int | timestamp_utc", timestamp);
}

export function nodeEntities(site: SiteDescription): Entity[] {
  return [
    sensor("battery", "Battery", percent("charge", known("charge")), { device_class: "battery", ...PERCENT }),
    binarySensor("awake", "Sensor on", "running", "value_json.awake", `${known("awake")} and not value_json.silent`),
    binarySensor("connected", "Connected", "connectivity", "not value_json.silent"),
    lastHeard(site),
  ];
}

export function targetEntities(site: SiteDescription): Entity[] {
  const present = binarySensor("present", "Present", "occupancy", "value_json.present");
  const availableIf = `value_json.present and ${known("t")}`;
  if (!site.origin) {
    const axes = ["x", "y"].map((axis) => sensor(axis, axis.toUpperCase(), rounded(axis, 2), METRES));
    return [present, ...axes.map((axis) => ({ ...axis, availableIf }))];
  }
  const place =
    "dict(latitude=value_json.latitude, longitude=value_json.longitude, gps_accuracy=value_json.uncertainty)";
  const config = {
    name: "Position",
    source_type: "gps",
    json_attributes_template: `{{ (${place} if ${known("t")} else dict()) | tojson }}`,
  };
  return [present, { platform: "device_tracker", key: "position", config, availableIf }];
}

export function siteEntities(site: SiteDescription): Entity[] {
  const openAlerts = "value_json.alertCounts.values() | sum";
  const allConnected = "0 < value_json.gateways.connected == value_json.gateways.ports";
  const coverage = [
    sensor("best-case", "Best-case coverage distance", rounded("coverage.bestCase", 2), { ...METRES, ...MEASURED }),
    sensor("worst-case", "Worst-case coverage distance", rounded("coverage.worstCase", 2), { ...METRES, ...MEASURED }),
  ];
  const barrier = [
    sensor("barrier-covered", "Barrier covered", percent("barrier.covered", known("barrier")), PERCENT),
    binarySensor("barrier-open", "Barrier open", "problem", "value_json.alertCounts.open", known("barrier")),
    binarySensor("barrier-crossed", "Barrier crossed", "safety", "value_json.alertCounts.crossed"),
  ];
  return [
    sensor("alerts", "Open alerts", openAlerts, {
      ...MEASURED,
      json_attributes_template: "{{ value_json.alertCounts | tojson }}",
    }),
    binarySensor("alert", "Alert", "problem", "value_json.alerts"),
    binarySensor("gateway", "Gateway", "connectivity", allConnected),
    sensor("heard", "Nodes heard", "value_json.nodes.heard", MEASURED),
    sensor("awake", "Sensors on", "value_json.nodes.awake", MEASURED),
    sensor("targets", "Targets", "value_json.targets", MEASURED),
    ...(site.crossing ? coverage : []),
    ...(site.barrier ? barrier : []),
  ];
}
