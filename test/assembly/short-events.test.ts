// Events of `full` on a micro:bit, by the board's model.
import { describe, expect, it } from "vitest";
import type { Point } from "../../base/model.js";
import { EventKind } from "../../host/abi/abi.js";
import type { ScenarioDocument } from "../../io/scenario/index.js";
import { prepare } from "../support/sim.js";
import { denseField } from "./net/cases.js";

const LONGEST_US = 25_000;
/** Only a slice takes this long among nodes that have no targets. */
const SLICE_US = 4500;

interface Timed {
  kind: number;
  startUs: number;
  lengthUs: number;
}

/** Each node's events, and the run's result. */
function timeEvents(document: ScenarioDocument) {
  const simulation = prepare({ board: "microbit", ...document });
  const { queue, nodes } = simulation.world;
  const events = nodes.map((): Timed[] => []);
  simulation.world.watch({
    event: ({ index }, { kind }) => void events[index].push({ kind, startUs: queue.nowUs, lengthUs: 0 }),
    finished({ index }) {
      const event = events[index].at(-1)!;
      event.lengthUs = queue.nowUs - event.startUs;
    },
  });
  simulation.advance();
  const result = simulation.result();
  expect(result.cpu!.longestEvent * 1e6).toBeLessThan(LONGEST_US);
  expect(result.cpu!.restarts).toBe(0);
  return { events, result };
}

const star = (corners: number): Point[] =>
  Array.from({ length: corners }, (_, i) => {
    const [angle, radius] = [(2 * Math.PI * i) / corners, i % 2 ? 15 : 10];
    return [15 + radius * Math.cos(angle), 15 + radius * Math.sin(angle)];
  });
const scattered = (count: number, side: number) => ({ random: { count, width: side, height: side } });
const walkers = (count: number) => ({ randomWaypoint: { count } });

describe("no event on a micro:bit takes 25 ms", () => {
  it("where nodes sleep, track and locate", () => {
    const site = { ...denseField(40, 30, 3), duration: 30, targets: walkers(5), gateway: "1" };
    const { result } = timeEvents({ ...site, sensing: { period: 0.5 }, tracking: { k: 3 } });
    expect(result.localization!.made).toBeGreaterThan(50);
  });

  it("with a full table of neighbours, k = 8 and 24 corners", () => {
    const { result } = timeEvents({ duration: 150, nodes: scattered(50, 30), coverage: { k: 8, field: star(24) } });
    expect(result.nodes.filter(({ awake }) => !awake).length).toBeGreaterThan(0);
  });

  it.each([1, 2, 3, 4, 5])("with ten targets in range of every node: seed %i", (seed) => {
    const crowd = { seed, duration: 15, nodes: scattered(8, 10), targets: walkers(10), sensing: { range: 20 } };
    expect(timeEvents({ ...crowd, tracking: { k: 4 } }).result.localization!.made).toBeGreaterThan(50);
  });

  it("with 24 ranges for one fix", () => {
    const site = { duration: 10, nodes: scattered(30, 10), targets: walkers(1), sensing: { range: 20, noise: 0.3 } };
    const { result } = timeEvents({ ...site, tracking: { k: 3 }, localization: { readings: 24 } });
    expect(result.localization!.made).toBeGreaterThan(3);
  });

  it.each<[string, ScenarioDocument["barrier"]]>([
    ["a circle", { circle: [15, 15, 12] }],
    ["a polygon of 32 corners, for the least sum", { polygon: star(32), minimize: "sum" }],
    ["a segment", { segment: [0, 0, 30, 30] }],
    ["32 points", { points: Array.from({ length: 32 }, (_, i): Point => [i, (i % 2) / 5]) }],
  ])("where 24 nodes form %s, and each slice has an event of its own and a rest", (_name, barrier) => {
    const { events, result } = timeEvents({ duration: 80, nodes: scattered(24, 30), sensing: { range: 1 }, barrier });
    expect(result.barrier!.agreed).toBe(true);
    const slices = events[0].filter(({ kind, lengthUs }) => kind !== EventKind.boot && lengthUs > SLICE_US);
    expect(new Set(slices.map(({ kind }) => kind))).toEqual(new Set([EventKind.timer]));
    const rests = slices.slice(1).map(({ startUs }, i) => startUs - slices[i].startUs - slices[i].lengthUs);
    expect(Math.min(...rests)).toBeGreaterThan(SLICE_US / 3);
  });
});
