import fc from "fast-check";
import { expect, test } from "vitest";
import { z } from "zod";
import type { SiteDescription } from "../../../io/station/api.js";
import { Discovery } from "../../../io/station/mqtt/discovery.js";
import { statePayload, targetPayload } from "../../../io/station/mqtt/payloads.js";
import { discoveryId, matches, topicLevel } from "../../../io/station/mqtt/topics.js";
import { Picture } from "../../../station/live/picture.js";
import { node, siteOf, target } from "./site.js";

const FULL: Partial<SiteDescription> = {
  origin: [8, 47],
  barrier: { circle: [0, 0, 5] },
  crossing: { from: [0, 0], to: [1, 1] },
};

function messagesOf(site: SiteDescription, ids = ["1"]) {
  const discovery = new Discovery("homeassistant", site);
  const all = [discovery.ofSite(), ...ids.flatMap((id) => [discovery.of("node", id), discovery.of("target", id)])];
  return all.flat().map(([topic, payload]) => ({ topic, config: JSON.parse(payload()) }));
}

const entity = (site: SiteDescription, ending: string) =>
  messagesOf(site).find(({ topic }) => topic.endsWith(`${ending}/config`))?.config;

// The part of Home Assistant's rules for discovery that Picket uses. It ignores an unknown key, so these do not.
const topic = z.string().regex(/^picket\/[^+#\p{Cc}]+$/u);
const template = z.string().regex(/^\{\{ [^{}]+ \}\}$/);
const common = {
  name: z.string(),
  unique_id: z.string(),
  availability_topic: topic.optional(),
  availability: z.array(z.strictObject({ topic, value_template: template.optional() })).optional(),
  availability_mode: z.literal("all").optional(),
  entity_category: z.literal("diagnostic").optional(),
  json_attributes_topic: topic.optional(),
  json_attributes_template: template.optional(),
  origin: z.strictObject({ name: z.string() }),
  device: z.strictObject({
    identifiers: z.array(z.string()).length(1),
    name: z.string(),
    manufacturer: z.string(),
    model: z.string(),
    via_device: z.string().optional(),
  }),
};
const stateful = { ...common, state_topic: topic, value_template: template };
const UNITS: Record<string, string | undefined> = { battery: "%", distance: "m", duration: "s", timestamp: undefined };
const SCHEMAS: Record<string, z.ZodType> = {
  binary_sensor: z.strictObject({
    ...stateful,
    device_class: z.enum(["connectivity", "occupancy", "problem", "running", "safety"]),
  }),
  sensor: z
    .strictObject({
      ...stateful,
      device_class: z.enum(Object.keys(UNITS)).optional(),
      unit_of_measurement: z.string().optional(),
      state_class: z.literal("measurement").optional(),
    })
    .refine((sensor) => !sensor.device_class || sensor.unit_of_measurement === UNITS[sensor.device_class]),
  // Its state_topic is deprecated.
  device_tracker: z.strictObject({ ...common, json_attributes_topic: topic, source_type: z.literal("gps") }),
};

const pieces = ["_", "__", "_5F", "%", "%25", "/", "2F", "a", "A", "-", " ", "é", "\0", "\ud800", "\udc00", "{{", "#"];
const names = fc.array(fc.constantFrom(...pieces), { maxLength: 4 }).map((parts) => parts.join(""));

test("ordinary names are left alone in topics, and the others can be read back", () => {
  for (const name of ["7", "north-gate_2", "Tür 🚪", "a.b:c"]) expect(topicLevel(name)).toBe(name);
  expect(topicLevel("a/+#%\0\x85\uffff")).toBe("a%2F%2B%23%25%00%C2%85%EF%BF%BF");
  expect(topicLevel("\ud800")).toBe("%ED%A0%80");
  const readsBack = fc.property(fc.string({ unit: "binary" }), (name) => decodeURIComponent(topicLevel(name)) === name);
  fc.assert(readsBack, { seed: 1, numRuns: 1000 });
});

test("no two pairs of names have one id", () => {
  const short = ["", ...pieces].flatMap((first) => pieces.slice(0, 7).map((second) => first + second));
  const distinct = [...new Set(short)];
  const ids = distinct.flatMap((site) => distinct.map((id) => discoveryId(site, id)));
  expect(new Set(ids).size).toBe(distinct.length ** 2);
});

test("for any names, each message is one that Home Assistant takes, with an id of its own", () => {
  const sites = fc.uniqueArray(names, { minLength: 2, maxLength: 2 });
  const property = fc.property(sites, fc.uniqueArray(names, { maxLength: 4 }), fc.boolean(), (two, ids, simulated) => {
    const [one, other] = two.map((name, i) => siteOf(ids, { name, simulated, ...(i === 0 && FULL) }));
    const all = [...messagesOf(one, ids), ...messagesOf(other, ids)];
    const devices = all.map(({ config }) => config.device.identifiers[0]);
    for (const { topic, config } of all) {
      const [, platform] = /^homeassistant\/(\w+)\/[\w-]+\/[\w-]+\/config$/.exec(topic)!;
      SCHEMAS[platform].parse(config);
      expect("availability" in config).not.toBe("availability_topic" in config);
      if (config.device.via_device) expect(devices).toContain(config.device.via_device);
    }
    expect(new Set(all.map(({ topic }) => topic)).size).toBe(all.length);
    expect(new Set(all.map(({ config }) => config.unique_id)).size).toBe(all.length);
    expect(new Set(devices).size).toBe(2 * (1 + 2 * ids.length));
    const { filter } = new Discovery("homeassistant", one);
    expect(all.filter(({ topic }) => matches(filter, topic))).toEqual(messagesOf(one, ids));
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});

test("every field that a template reads is in its topic's JSON", () => {
  for (const site of [siteOf(["1"], FULL), siteOf(["1"], { simulated: true })]) {
    const payloads: Record<string, string> = {
      "picket/yard/state": statePayload(site, new Picture().apply({ t: 1, barrier: { covered: 1 } })),
      "picket/yard/node/1": JSON.stringify(node("1")),
      "picket/yard/target/1": targetPayload(site, target("1", { fix: null })),
    };
    for (const { config } of messagesOf(site)) {
      const payload = JSON.parse(payloads[config.state_topic ?? config.json_attributes_topic]);
      const fields = JSON.stringify(config).match(/(?<=value_json\.)[\w.]+/g)!;
      for (const field of fields) expect(payload).toHaveProperty(field.replace(/\.values$/, ""));
    }
  }
});

test("a site has the entities that its scenario gives a meaning", () => {
  const [plain, full, rehearsal] = [siteOf(["1"]), siteOf(["1"], FULL), siteOf(["1"], { simulated: true })];
  for (const ending of ["target__1__position", "site__barrier-open", "site__worst-case"]) {
    expect([entity(plain, ending), entity(full, ending)]).toEqual([undefined, expect.anything()]);
  }
  expect(entity(plain, "target__1__x").availability).toEqual([
    { topic: "picket/yard/status" },
    { topic: "picket/yard/target/1", value_template: expect.stringContaining("value_json.present") },
  ]);
  expect(entity(plain, "node__1__heard")).toMatchObject({
    unique_id: "picket__yard__node__1__heard",
    device_class: "timestamp",
    availability_topic: "picket/yard/status",
  });
  expect(JSON.stringify(messagesOf(rehearsal))).not.toContain("timestamp");
  expect(entity(rehearsal, "node__1__heard-simulated").device_class).toBe("duration");
});
