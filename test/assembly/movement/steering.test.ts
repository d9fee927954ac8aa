// One node that drives to a post, and is given fixes that the test writes.
import { describe, expect, it } from "vitest";
import type { Point } from "../../../base/model.js";
import { Random } from "../../../base/random.js";
import { ActionKind } from "../../../host/abi/abi.js";
import { decodeRecord, encodeRecord } from "../../../host/records/layout.js";
import { localizationRecords } from "../../../host/records/localization.js";
import { movementRecords } from "../../../host/records/movement.js";
import type { ScenarioDocument } from "../../../io/scenario/index.js";
import { BEACON } from "../net/frames.js";
import { mean, overSeeds, prepare } from "../../support/sim.js";

const POST: Point = [20, 0];
/** By then the node has driven from the origin to its post. */
const ARRIVED_SECONDS = 40;

/** The place that a fix gives, from the true one, or nothing. */
type Sensor = (place: Point, seconds: number) => Point | undefined;

interface Options extends Partial<ScenarioDocument> {
  /** To which each fix is cut. */
  bytes?: number;
}

function steer(sensor: Sensor, { bytes, ...more }: Options = {}) {
  const nodes = [{ id: "1", x: 0, y: 0 }];
  const simulation = prepare({ duration: 400, nodes, barrier: { circle: [30, 0, 10] }, ...more });
  const { world } = simulation;
  const [node] = world.nodes;
  const moves: number[] = [];
  const parkings: number[] = [];
  world.watch({
    action: (_node, kind) => void (kind === ActionKind.move && moves.push(world.queue.seconds)),
    report: (_node, tag) => void (tag === movementRecords.reports.parked.tag && parkings.push(world.queue.seconds)),
  });
  world.every(1, () => {
    const [x, y] = node.body.at(world.queue.seconds);
    const fix = sensor([x, y], world.queue.seconds);
    if (!fix) return;
    const values = { xMm: fix[0] * 1000, yMm: fix[1] * 1000, zMm: 0 };
    const { tag, data } = encodeRecord(localizationRecords.settings.place, values);
    node.navigate(tag, data.subarray(0, bytes));
  });
  simulation.advance();
  const [{ x, y, moved }] = simulation.result().nodes;
  return { moves, parkings, moved, off: Math.hypot(x - POST[0], y - POST[1]) };
}

function noisy(seed: number, metres: number): Sensor {
  const random = new Random(seed, "fixes");
  return ([x, y]) => [x + metres * random.normal(), y + metres * random.normal()];
}

const exact: Sensor = (place) => place;
const atPost =
  (sensor: Sensor): Sensor =>
  (place, seconds) =>
    seconds > ARRIVED_SECONDS ? sensor(place, seconds) : undefined;
const SLIPS = { motor: { error: 0.1 } };

describe("a node whose wheels slip", () => {
  it("misses its post without fixes, and reaches it with them", () => {
    expect(steer(() => undefined, SLIPS).off).toBeGreaterThan(0.25);
    expect(steer(exact, SLIPS).off).toBeLessThan(0.025);
  });

  it("mends most of its slip before the end of the way, and so drives little further", () => {
    expect(mean(overSeeds(40, (seed) => steer(exact, { ...SLIPS, seed, duration: 90 }).moved))).toBeLessThan(
      1.08 * POST[0],
    );
  });

  it("pauses only once, and drives on if it finds nothing amiss", () => {
    const { moves, moved, off } = steer(exact);
    expect(moves).toHaveLength(2);
    expect(moved).toBeCloseTo(POST[0], 2);
    expect(off).toBeLessThan(0.002);
  });

  it("ends much nearer than a single fix could tell it", () => {
    const offs = overSeeds(20, (seed) => steer(noisy(seed, 1), { ...SLIPS, seed }).off);
    expect(Math.max(...offs)).toBeLessThan(0.5);
  });

  it("starts from the place that it was told, and makes up for that too", () => {
    expect(steer(() => undefined, { surveyError: 2 }).off).toBeGreaterThan(0.5);
    expect(steer(exact, { surveyError: 2, barrier: { circle: [20, 0, 0.001] } }).off).toBeLessThan(0.025);
  });

  it("stays at its post through a reboot, even if no fix comes after it", () => {
    const before: Sensor = (place, seconds) => (seconds < 200 ? place : undefined);
    const { moved, off } = steer(before, { ...SLIPS, faults: [{ at: 200, reboot: "1" }] });
    expect(off).toBeLessThan(0.025);
    expect(moved).toBeCloseTo(steer(before, SLIPS).moved, 2);
  });

  it("reaches its post after a reboot on the way", () => {
    expect(steer(exact, { ...SLIPS, faults: [{ at: 12, reboot: "1" }] }).off).toBeLessThan(0.025);
  });
});

describe("a node that is at its post", () => {
  it("is seldom moved by noise alone", () => {
    const misled = overSeeds(400, (seed) => steer(atPost(noisy(seed, 1)), { duration: 200 }).moves.length > 1);
    expect(misled.filter(Boolean).length).toBeLessThanOrEqual(12);
  });

  it("does not start its motor for a centimetre", () => {
    expect(steer(atPost(([x, y]) => [x + 0.015, y])).moves).toHaveLength(1);
  });

  it("is not moved by one wild fix", () => {
    expect(steer(atPost(([x, y], seconds) => [seconds === 42 ? x + 300 : x, y])).moves).toHaveLength(1);
  });

  it("does not believe a sensor that puts it a kilometre away", () => {
    expect(steer(atPost(([x, y]) => [x + 1000, y])).moves).toHaveLength(1);
  });

  it("ignores a fix that lacks a coordinate, but needs no height", () => {
    expect(steer(exact, { ...SLIPS, bytes: 4 }).moves).toHaveLength(1);
    expect(steer(exact, { ...SLIPS, bytes: 8 }).off).toBeLessThan(0.025);
  });

  it("parks, and then no fix moves it", () => {
    const { moves, parkings } = steer(atPost(([x, y], seconds) => [seconds < 200 ? x : x + 5, y]));
    expect(moves).toHaveLength(1);
    expect(parkings).toHaveLength(1);
  });

  it("gives up after eight corrections that change nothing", () => {
    const { moves, parkings } = steer(atPost(() => [POST[0] + 1, 0]));
    expect(moves).toHaveLength(1 + 8);
    expect(parkings).toHaveLength(1);
  });
});

it("a node that waits for its plan learns where it is, and does not drive yet", () => {
  const barrier = { circle: [30, 0, 10] as [number, number, number], wait: 60 };
  const { moves, moved } = steer(exact, { surveyError: 2, barrier });
  expect(moved).toBeCloseTo(POST[0], 1);
  expect(moves[0]).toBeGreaterThan(60);
});

it("a node whose odometer is far out keeps its route when it only stops for a roll call", () => {
  const simulation = prepare({
    duration: 400,
    nodes: { grid: { count: 4, spacing: 1 } },
    gateway: "1",
    barrier: { circle: [0, 0, 1] },
    surveyError: 20,
    positioning: {},
    faults: [{ at: 300, kill: "4" }],
  });
  const { world } = simulation;
  const costs: number[] = [];
  world.watch({
    action(_node, kind, _a, _b, data) {
      const isBeacon = kind === ActionKind.send && data[0] === BEACON.tag;
      if (isBeacon && world.queue.seconds > 300) costs.push(decodeRecord(BEACON, data.subarray(1)).cost);
    },
  });
  simulation.advance();
  expect(costs.length).toBeGreaterThan(0);
  expect(costs).not.toContain(0xffff);
});
