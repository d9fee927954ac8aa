import * as z from "zod";
import { board } from "./board.js";
import { featureShapes } from "./features.js";
import { mains } from "./mains.js";
import { frameFaults, radio } from "./radio.js";
import { fileForms, id, nonNegative, path, point, positive, seconds, share } from "./values.js";

const count = z.int().min(1).max(1_000_000);
const range = positive.max(1_000_000);

function distinctIds(items: readonly { id: string }[], context: z.RefinementCtx): void {
  const seen = new Set<string>();
  items.forEach((item, i) => {
    if (seen.has(item.id)) context.addIssue({ code: "custom", path: [i, "id"], message: `"${item.id}" is used twice` });
    seen.add(item.id);
  });
}

const node = z.strictObject({
  id,
  x: z.number(),
  y: z.number(),
  z: z.number().optional(),
  range: range.optional().describe("Its own sensing range"),
  weight: positive.optional().describe("What one metre of driving costs it"),
  joules: positive.optional().describe("Its own battery"),
  active: z
    .tuple([seconds, seconds])
    .refine(([from, until]) => from < until, "must end after it starts")
    .optional()
    .describe("It is powered only between these times"),
  path: path.optional().describe("It rides a carrier along these waypoints"),
});

const nodes = z.union([
  ...fileForms,
  z.array(node).min(1).superRefine(distinctIds),
  z.strictObject({ grid: z.strictObject({ count, spacing: nonNegative }) }),
  z.strictObject({ random: z.strictObject({ count, width: nonNegative, height: nonNegative }) }),
]);

const area = z.tuple([point, point]).optional().describe("Two opposite corners; by default the box around the nodes");

const targets = z.union([
  ...fileForms,
  z.array(z.strictObject({ id, path })).superRefine(distinctIds),
  z.strictObject({
    randomWaypoint: z.strictObject({
      count,
      area,
      speed: z
        .union([positive.transform((speed): [number, number] => [speed, speed]), z.tuple([positive, positive])])
        .default([0.5, 1.5])
        .describe("Metres a second, or the least and the most"),
      pause: seconds.default(0),
    }),
  }),
  z.strictObject({
    gaussMarkov: z.strictObject({
      count,
      area,
      speed: positive.default(1).describe("The mean, in metres a second"),
      memory: share.default(0.85).describe("The share of its velocity that a target keeps from step to step"),
      step: positive.default(1).describe("Seconds"),
    }),
  }),
]);

const deviation = nonNegative.max(1_000_000);
const fixedError = nonNegative.max(1000);
const missRate = nonNegative.lt(1);

const sensing = z.strictObject({
  range: range.default(10).describe("Metres, for nodes without their own"),
  period: z.number().min(0.001).max(60).default(0.1).describe("Seconds between scans"),
  noise: deviation.default(0).describe("Standard deviation of a range, in metres"),
  miss: missRate.default(0).describe("The chance that a reading is missed"),
  bias: fixedError.default(0).describe("Standard deviation of the fixed error of each node and target, in metres"),
  assume: z
    .strictObject({
      noise: deviation.optional().describe("Metres; by default 0.1"),
      miss: missRate.optional().describe("By default 0.1"),
    })
    .optional()
    .describe("All that nodes are told of their sensors' quality"),
  heights: z
    .boolean()
    .optional()
    .describe("Whether ranges are in space, not on a floor plan; by default, whether targets have a z"),
  obstacles: z
    .array(z.strictObject({ polygon: z.array(point).min(3), height: positive.optional() }))
    .default([])
    .describe("Prisms that block sensing"),
  replay: z.union(fileForms).optional().describe("Recorded readings, t,node,target,rssi, in place of the model"),
  rssiAt1m: z.number().min(-200).max(100).default(-60).describe("A tag's signal at one metre, in dBm"),
  exponent: z.number().min(0.1).max(10).default(2).describe("The path-loss exponent of a tag's signal"),
});

const milliamps = nonNegative.optional().describe("Overrides the chip's current");

const battery = z.strictObject({
  joules: positive.default(18_720).describe("Two AA cells by default"),
  chip: z.enum(["nrf52840", "nrf51822", "cc2420", "sx1262"]).optional(),
  volts: positive.default(3),
  sendMa: milliamps,
  receiveMa: milliamps,
  sleepMa: milliamps,
  cpuMa: milliamps,
  sensorMa: nonNegative.default(3).describe("The sensor's current while it is on"),
  cpuPerEvent: nonNegative.default(0.0001).describe("Seconds of CPU that each event costs"),
});

const until = seconds.optional().describe("Absent: to the end of the run");

const fault = z
  .union([
    z.strictObject({ at: seconds, kill: id }),
    z.strictObject({ at: seconds, reboot: id.describe("Restarts a node, or powers a killed one again") }),
    z.strictObject({ at: seconds, until, partition: z.array(id).min(1).describe("These hear only each other") }),
    z.strictObject({ at: seconds, until, cut: z.tuple([id, id]).describe("The second does not hear the first") }),
    z.strictObject({ at: seconds, until, ...z.object(frameFaults).partial().shape }),
  ])
  .refine((one) => Object.keys(one).some((key) => key !== "at" && key !== "until"), {
    message: "needs one of kill, reboot, partition, cut, loss, duplicate, delay",
  })
  .refine((one) => !("until" in one) || (one.until ?? Infinity) > one.at, {
    path: ["until"],
    message: "must be after `at`",
  });

export const scenarioSchema = z.strictObject({
  $schema: z.string().optional().describe("For editors"),
  version: z.literal(1).default(1).describe("Of this format"),
  seed: z.int().min(0).optional().describe("Absent: chosen and printed"),
  duration: seconds.positive().optional().describe("Seconds; absent: until the last target has gone"),
  firmware: z.string().min(1).default("full").describe("full, tracker, beacon, a .wasm file or a .ts entry file"),
  board: board.optional(),
  nodes,
  surveyError: fixedError.default(0).describe("Standard deviation along each axis of the place that a node is told"),
  targets: targets.default([]),
  sensing: sensing.prefault({}),
  radio: radio.optional(),
  battery: battery.prefault({}),
  mains: mains.optional(),
  clock: z
    .strictObject({
      driftPpm: nonNegative.max(10_000).default(0).describe("Each clock's error is uniform within this, either way"),
      start: seconds.default(0).describe("What clocks read at boot; they wrap at 4294.967296"),
    })
    .prefault({}),
  motor: z
    .strictObject({
      speed: positive.default(1).describe("Metres a second"),
      joulesPerMetre: nonNegative.default(10),
      error: share.default(0).describe("Standard deviation of the error along each axis, as a share of the distance"),
    })
    .prefault({}),
  positioning: z
    .strictObject({
      error: deviation.default(0).describe("Standard deviation along each axis, in metres"),
      period: z.number().min(0.01).max(600).default(1).describe("Seconds between fixes"),
    })
    .optional()
    .describe("A mobile or carried node's own position sensor"),
  tracking: z
    .strictObject({
      policy: z
        .enum(["predictive", "randomized", "deterministic", "interval", "nearest", "hysteresis"])
        .default("predictive"),
      k: z.int().min(1).max(4).default(1).describe("Trackers that hold each target at once"),
      trustedPicks: z.int().min(0).max(62).optional().describe("Predicted picks in a phase; by default k log2(ply)"),
    })
    .prefault({}),
  beacon: z
    .strictObject({
      period: z.number().min(0.001).max(2000).default(1).describe("Seconds"),
      bytes: z.int().min(1).max(116).default(20),
    })
    .prefault({}),
  faults: z.array(fault).default([]),
  ...featureShapes,
});

/** A scenario as it is written. */
export type ScenarioDocument = z.input<typeof scenarioSchema>;
