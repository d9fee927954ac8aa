import { join } from "node:path";
import { expect, test } from "vitest";
import { InputError } from "../../base/errors.js";
import { loadScenario } from "../../io/scenario/index.js";
import { Site } from "../../sim/core/site.js";
import { scratch } from "../support/cli.js";

const load = (text: string, set: string[] = []) => loadScenario(join(scratch({ "s.yaml": text }), "s.yaml"), { set });
const START = "duration: 5\nnodes: [{id: 1, x: 0, y: 0}]\n";

test("YAML and JSON give the same scenario, with defaults", () => {
  const yaml = load(`seed: 3\n${START}`);
  const json = load(JSON.stringify({ seed: 3, duration: 5, nodes: [{ id: "1", x: 0, y: 0 }] }));
  expect({ ...yaml, name: "" }).toEqual({ ...json, name: "" });
  expect(yaml).toMatchObject({
    firmware: "full",
    radio: { model: "ieee802154" },
    tracking: { policy: "predictive", k: 1 },
  });
});

test("a grid has ceil(sqrt(count)) columns", () => {
  const { nodes } = new Site(load("duration: 1\nnodes: {grid: {count: 5, spacing: 2}}"));
  expect(nodes.map(({ id, x, y }) => `${id}:${x},${y}`)).toEqual(["1:0,0", "2:2,0", "3:4,0", "4:0,2", "5:2,2"]);
});

test("a change of radio model by --set drops the old model's keys only when told to", () => {
  const disk = `${START}radio: {model: disk, range: 9}`;
  expect(load(disk, ["radio={model: ideal}"]).radio.model).toBe("ideal");
  expect(load(disk, ["radio.model=ideal", "radio.range=null"]).radio.model).toBe("ideal");
});

const laughs = Array.from({ length: 12 }, (_, i) => `a${i}: &a${i} [${Array(9).fill(i ? `*a${i - 1}` : "x")}]`).join(
  "\n",
);

test.each([
  [`${START}sensing:\n  range: 5\n  perod: 1`, /s\.yaml:5: sensing\.perod: unknown key/],
  [`${START}sensing: {range: -1}`, /s\.yaml:3: sensing\.range: must be above 0, not -1/],
  [`${START}sensing: {range: far}`, /sensing\.range: must be a number, not "far"/],
  [`${START}sensing: {range: .nan}`, /sensing\.range: must be a number, not NaN/],
  [`${START}sensing: {bias: -1}`, /sensing\.bias: must be at least 0/],
  [`${START}sensing: {assume: {miss: 1}}`, /sensing\.assume\.miss: /],
  [`${START}sensing: {assume: {bias: 1}}`, /sensing\.assume\.bias: unknown key/],
  [`${START}surveyError: 5000`, /s\.yaml:3: surveyError: 5000 is over the limit/],
  [`${START}positioning: {period: 0}`, /positioning\.period: must be at least 0\.01/],
  [`${START}version: 2`, /s\.yaml:3: version: must be 1, not 2/],
  [`${START}radio: {model: wifi}`, /radio\.model: must be one of ideal, disk, ieee802154, lora/],
  [`${START}radio: {model: disk}`, /radio\.range: is missing/],
  [`${START}tracking: {policy: best}`, /tracking\.policy: must be one of predictive, .*not "best"/],
  [`${START}firmware: traker`, /s\.yaml:3: firmware: must be full, tracker, beacon/],
  [`${START}faults:\n  - {at: 1, kill: 1}\n  - {at: 2, kil: 1}`, /s\.yaml:5: faults\[1\]\.kil: unknown key/],
  [`${START}faults: [{kill: 1}]`, /faults\[0\]\.at: is missing/],
  [`${START}faults: [{at: 2}]`, /faults\[0\]: needs one of kill/],
  [`${START}faults: [{at: 2, until: 1, loss: 1}]`, /faults\[0\]\.until: must be after/],
  [`${START}targets: [{id: a, path: [[0, 1, 1], [0, 2, 2]]}]`, /targets\[0\]\.path: two waypoints have the same time/],
  [`${START}duration: 6`, /s\.yaml:3: not valid YAML or JSON: Map keys must be unique/],
  ["nodes:\n  - {id: 1, x: 0, y: 0}\n  - {id: 2, x: 0}", /s\.yaml:3: nodes\[1\]\.y: is missing/],
  ["nodes:\n  - {id: 1, x: 0, y: 0}\n  - {id: 1, x: 0, y: 1}", /s\.yaml:3: nodes\[1\]\.id: "1" is used twice/],
  ["nodes: {grid: {count: 4}}", /nodes\.grid\.spacing: is missing/],
  ["nodes: {grid: {count: 1e9, spacing: 1}}", /nodes\.grid\.count: 1000000000 is over the limit.*1000000/],
  ["nodes: 7", /nodes: must be text or a map of keys or a list, not 7/],
  ["duration: 5", /nodes: is missing/],
  ["", /s\.yaml: must be a map of keys, not empty/],
  ["nodes: [1, 2\nseed: 1", /s\.yaml:\d: not valid YAML/],
  [laughs, /aliases expand past the limit/],
  ["nodes: &self [*self]", /nested deeper than the limit/],
  ["[".repeat(100_000), /nested deeper than the limit/],
])("bad scenario %# is refused with its place and cause", (text, message) => {
  expect(() => load(text)).toThrow(InputError);
  expect(() => load(text)).toThrow(message);
});

test("quoted numbers, letter case and no-break spaces change nothing, and ids stay text", () => {
  const clean = `version: 1\nseed: 2\nfirmware: beacon\nradio: {model: disk, range: 30.5}\ntracking: {policy: nearest}
duration: 5\nnodes: [{id: "007", x: 0, y: -1}]\nfaults: [{at: 1, kill: "007"}]`;
  const resaved = `version: "1"\nseed\u00a0: "2"\nfirmware:\u00a0BEACON\nradio: {model: Disk, range: "30.5"}
tracking: {policy: NEAREST}\nduration: "5"\nnodes: [{id: "007", x: "0", y: "-1"}]\nfaults: [{at: "1", kill: "007"}]`;
  expect({ ...load(resaved), name: "" }).toEqual({ ...load(clean), name: "" });
});

test("metres written beside a file in degrees are warned of", () => {
  const folder = scratch({
    "s.yaml": "nodes: n.csv\ntargets: [{id: a, path: [[0, 1, 1], [5, 20, 1]]}]",
    "n.csv": "id,lat,lon\na,55.6,12.6\n",
  });
  const said: string[] = [];
  loadScenario(join(folder, "s.yaml"), { warn: (text) => said.push(text) });
  expect(said).toEqual([expect.stringMatching(/^1,1 is \d+ km from the files/)]);
});
