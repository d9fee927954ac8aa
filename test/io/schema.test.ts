import { readdirSync, readFileSync } from "node:fs";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { packagePath } from "../../base/paths.js";
import { SCENARIO_SCHEMA_FILE, scenarioJsonSchema } from "../../io/scenario/json-schema.js";
import { scenarioSchema } from "../../io/scenario/schema.js";
import { BUSY } from "../report/support.js";

const stored = readFileSync(packagePath(SCENARIO_SCHEMA_FILE), "utf8");
const validate = new Ajv().compile(JSON.parse(stored));

test("the JSON Schema is what `npm run generate` writes", () => {
  expect(stored).toBe(scenarioJsonSchema());
});

const examples = readdirSync(packagePath("examples")).filter((name) => name.endsWith(".yaml"));

test.each(examples)("it accepts examples/%s", (name) => {
  validate(parse(readFileSync(packagePath("examples", name), "utf8")));
  expect(validate.errors).toBeNull();
});

test.each<[object, boolean]>([
  [{}, true],
  [{ $schema: "scenario.schema.json", gateway: 1, nodes: "motes.csv", targets: { file: "a.gpx", timeScale: 2 } }, true],
  [{ radio: { model: "lora", spreadingFactor: 9 }, hostile: { x: 0, y: 0 } }, true],
  [{ radio: { txPower: 4 } }, true],
  [{ radio: { model: "trace", file: "links.k7.gz", channel: 26 } }, true],
  [{ radio: { model: "lora", fading: { db: 4, seconds: 30 } } }, true],
  [{ radio: { model: "trace" } }, false],
  [{ radio: { model: "trace", file: "links.k7", fading: { db: 4, seconds: 30 } } }, false],
  [{ radio: { fading: { db: 4 } } }, false],
  [{ radio: { fading: { db: 4, seconds: 0 } } }, false],
  [{ radio: { fading: { db: -1, seconds: 30 } } }, false],
  [{ barrier: { circle: [0, 0, 50], minimize: "max" }, beacon: { period: 1, bytes: 20 } }, true],
  [{ targets: [{ id: 1, path: [[0, 1, 2, 3]] }] }, true],
  [{ targets: [{ id: 1, path: [[0, 1]] }] }, false],
  [{ targets: [{ id: 1, path: [[0, 1, 2, 3, 4]] }] }, false],
  [{ durration: 5 }, false],
  [{ version: 2 }, false],
  [{ sensing: { range: -1 } }, false],
  [{ tracking: { policy: "psychic" } }, false],
  [{ radio: { model: "ideal", spreadingFactor: 9 } }, false],
  [{ nodes: { grid: { count: 1.5, spacing: 1 } } }, false],
  [{ faults: [{ kill: "7" }] }, false],
])("it agrees with the reader on %j", (change, valid) => {
  const scenario = { ...BUSY, ...change };
  expect([scenarioSchema.safeParse(scenario).success, validate(scenario)]).toEqual([valid, valid]);
});
