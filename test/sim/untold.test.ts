/** Nothing of the simulated world reaches the station or a node's settings. */
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { decodeRecord } from "../../host/records/layout.js";
import { nodeRecords } from "../../host/records/node.js";
import { makeScenario, type ScenarioDocument } from "../../io/scenario/index.js";
import { scenarioJsonSchema } from "../../io/scenario/json-schema.js";
import { readOptionsShape } from "../../io/read/options-shape.js";
import { deploymentOf } from "../../sim/deployment.js";
import { commission } from "../../station/commission.js";
import { scratch } from "../support/cli.js";
import { traced } from "../support/k7.js";

/** For each key of the truth, a `--set` that changes it. It stands for the keys under it too. */
const TRUTH: Record<string, string> = {
  seed: "seed=2",
  duration: "duration=99",
  "nodes.joules": "nodes[1].joules=1",
  "nodes.active": "nodes[1].active=[3, 9]",
  "nodes.path": "nodes[3].path=[[0, 15, 0], [5, 40, 40]]",
  targets: "targets=[{id: a, path: [[0, 1, 1, 2], [9, 8, 1, 3]]}]",
  faults: "faults=[{at: 5, kill: n1}, {at: 6, loss: 0.5}]",
  "sensing.noise": "sensing.noise=0.7",
  "sensing.miss": "sensing.miss=0.4",
  "sensing.bias": "sensing.bias=0.35",
  "sensing.obstacles": "sensing.obstacles=[{polygon: [[1, 1], [2, 1], [2, 2]]}]",
  "radio.loss": "radio.loss=0.3",
  "radio.duplicate": "radio.duplicate=0.3",
  "radio.delay": "radio.delay=2",
  "radio.shadowing": "radio.shadowing=8",
  "radio.fading": "radio.fading={db: 4, seconds: 30}",
  "radio.ccaThreshold": "radio.ccaThreshold=-80",
  "radio.capture": "radio.capture=3",
  battery: "battery={joules: 3, chip: cc2420, volts: 2, sensorMa: 9, sendMa: 1, cpuPerEvent: 0.01}",
  mains: "mains=[n0, n2]",
  clock: "clock={driftPpm: 100, start: 7}",
  "motor.joulesPerMetre": "motor.joulesPerMetre=1",
  "motor.error": "motor.error=0.05",
  "positioning.error": "positioning.error=2",
};

/** Keys of the truth that have tests of their own below. */
const TESTED_APART = ["surveyError", "sensing.replay", "radio.file", "hostile"];

const under = (parent: string, keys: string): string[] => keys.split(" ").map((key) => `${parent}.${key}`);

/** What whoever installs a network knows or chooses. docs/scenario.md gives the reasons. */
const TOLD = [
  ..."$schema version firmware gateway".split(" "),
  ...under("board", "name runtime"),
  ...under("nodes", "id x y z range weight grid.count grid.spacing random.count random.width random.height"),
  ...under("sensing", "range period assume.noise assume.miss heights rssiAt1m exponent"),
  ...under("radio", "model range txPower lossAt1m exponent noiseFloor channel"),
  ...under("radio", "spreadingFactor bandwidth codingRate preamble dutyCycle"),
  "motor.speed",
  "positioning.period",
  ...under("tracking", "policy k trustedPicks"),
  ...under("beacon", "period bytes"),
  ...under("network", "lowPower listenInterval beaconPeriod heartbeat updates.at updates.heartbeat"),
  ...under("coverage", "k field sleep from to"),
  ...under("barrier", "circle polygon segment points line minimize epsilon margin followBattery radioRange pace wait"),
  ...under("localization", "enabled period readings height agility shadowing"),
];

interface Schema {
  properties?: Record<string, Schema>;
  anyOf?: Schema[];
  oneOf?: Schema[];
  items?: Schema | Schema[];
}

/** The paths of the keys that have none under them. The options for reading a file are left out. */
function leavesOf({ properties = {}, anyOf = [], oneOf = [], items = [] }: Schema, prefix = ""): string[] {
  const namesFile = Object.keys(readOptionsShape).every((key) => key in properties);
  const own = Object.entries(properties)
    .filter(([key]) => !namesFile || !(key === "file" || key in readOptionsShape))
    .flatMap(([key, inner]) => {
      const below = leavesOf(inner, `${prefix}${key}.`);
      return below.length > 0 ? below : [prefix + key];
    });
  return [...own, ...[anyOf, oneOf, items].flat().flatMap((form) => leavesOf(form, prefix))];
}

test("every key of a scenario is classed either as the truth or as told", () => {
  const leaves = new Set(leavesOf(JSON.parse(scenarioJsonSchema())));
  const truths = [...Object.keys(TRUTH), ...TESTED_APART];
  const isTruth = (key: string) => truths.some((truth) => `${key}.`.startsWith(`${truth}.`));
  expect([...leaves].filter((key) => !isTruth(key)).sort()).toEqual(TOLD.toSorted());
});

const KEY = new Uint8Array(16);
const SITE: ScenarioDocument = {
  seed: 1,
  nodes: [
    ...[0, 1, 2].map((i) => ({ id: `n${i}`, x: 5 * i, y: 0, z: 3 })),
    { id: "rider", x: 15, y: 0, path: [[0, 15, 0]] },
  ],
  sensing: { heights: false },
  radio: { model: "ieee802154" },
  positioning: {},
  tracking: { k: 3 },
  coverage: {},
  gateway: "n0",
};

/** All that the station is given, and the bytes that it gives each node. */
function told(site: ScenarioDocument, ...set: string[]) {
  const deployment = deploymentOf(makeScenario(site, { set }));
  const nodes = commission(deployment, KEY);
  return { deployment: JSON.parse(JSON.stringify(deployment)), nodes };
}

function replaying(rows: string[]): ScenarioDocument {
  const replay = join(scratch({ "r.csv": ["t,node,target,rssi", ...rows].join("\n") }), "r.csv");
  return { ...SITE, sensing: { ...SITE.sensing, replay } };
}

describe.each<[string, () => ScenarioDocument, string[]]>([
  ["a plain site", () => SITE, []],
  ["a barrier", () => ({ ...SITE, barrier: { circle: [0, 0, 9] } }), []],
  ["boards", () => ({ ...SITE, board: "microbit" }), []],
  ["a recording", () => replaying(["1,n0,a,-60", "2,n0,a,-60"]), []],
  ["LoRa", () => ({ ...SITE, radio: { model: "lora" } }), ["radio.ccaThreshold", "radio.capture"]],
])("with %s", (_, site, lacking) => {
  test.each(Object.keys(TRUTH).filter((key) => !lacking.includes(key)))("nobody is told of %s", (key) => {
    const document = site();
    expect(makeScenario(document, { set: [TRUTH[key]] })).not.toEqual(makeScenario(document));
    expect(told(document, TRUTH[key])).toEqual(told(document));
  });
});

test("nobody is told what a recording holds", () => {
  expect(told(replaying(["1,n0,a,-60", "31,n0,a,-90", "61,n0,a,-70"]))).toEqual(told(replaying(["1,n1,b,-50"])));
});

test("nobody is told a trace's links", () => {
  const on = (rows: string[]) => told({ ...SITE, radio: traced(rows, { node_count: 4 }) });
  expect(on(["0,0,1,11,-60,1", "0,3,2,11,-60,1"])).toEqual(on(["0,0,3,11,-90,0.2"]));
});

const without = (tag: number, { nodes }: ReturnType<typeof told>) =>
  nodes.map(({ settings }) => settings.filter((record) => record.tag !== tag));

test("a hostile radio only has nodes report the frames that they refuse", () => {
  const attacked = told(SITE, "hostile={x: 1, y: 1}");
  const { tag } = nodeRecords.settings.audit;
  expect(without(tag, attacked)).toEqual(without(tag, told(SITE)));
  expect(told(SITE, "hostile=[{x: 9, y: 2, rate: 99, attacks: [forge], from: 3}]")).toEqual(attacked);
});

test("a survey's error shows only in the places: the same is told of a site that truly stands there", () => {
  const site = { ...SITE, nodes: { grid: { count: 9, spacing: 5 } }, gateway: "1" };
  const surveyed = told(site, "surveyError=0.5");
  const nodes = surveyed.deployment.survey.nodes.map(({ id, x, y }: Record<string, unknown>) => ({ id, x, y }));
  expect(surveyed).not.toEqual(told(site));
  expect(surveyed).toEqual(told({ ...site, nodes }));
});

describe("a node starts from", () => {
  const { sensing } = nodeRecords.settings;
  function start(site: ScenarioDocument, ...set: string[]) {
    const { data } = told(site, ...set).nodes[0].settings.find(({ tag }) => tag === sensing.tag)!;
    return decodeRecord(sensing, data);
  }

  test("0.1 m of noise and a tenth of the readings missed", () => {
    expect(start(SITE)).toMatchObject({ noiseMm: 100, graceUs: 250_000 });
  });

  test("what is assumed, each figure by itself", () => {
    expect(start(SITE, "sensing.assume.noise=0")).toMatchObject({ noiseMm: 0, graceUs: 250_000 });
    expect(start(SITE, "sensing.assume.miss=0")).toMatchObject({ noiseMm: 100, graceUs: 50_000 });
  });

  test("five seconds of patience with a recording, or more if that is assumed", () => {
    const site = replaying(["1,n0,a,-60"]);
    expect(start(site).graceUs).toBe(5e6);
    expect(start(site, "sensing.period=1", "sensing.assume.miss=0.5").graceUs).toBe(8.5e6);
  });
});

test("without sensing.heights, targets that have a z stand for sensors that measure in space", () => {
  const raised = TRUTH.targets;
  expect(told(SITE, "sensing.heights=null", raised)).toEqual(told(SITE, "sensing.heights=true"));
  expect(told(SITE, "sensing.heights=null")).toEqual(told(SITE));
  expect(told(SITE, "sensing.heights=true").nodes).not.toEqual(told(SITE).nodes);
});
