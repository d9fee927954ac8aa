import { describe, expect, test } from "vitest";
import { makeScenario, type ScenarioDocument } from "../../../io/scenario/index.js";
import { simulate } from "../../../sim/simulation.js";
import { upTo } from "../../support/flower.js";
import { overSeeds, run } from "../../support/sim.js";
import { fullWithCheckedClock } from "../checked-clock.js";

const standing = (x: number, y: number, until: number, id = "t") => ({
  id,
  path: [
    [0, x, y],
    [until, x, y],
  ] as never,
});

describe("nodes that are told that their sensors are perfect", () => {
  const over = (sensing: object) => {
    const runs = overSeeds(3, (seed) => {
      const { tracking } = run({
        seed,
        firmware: "tracker",
        duration: 100,
        nodes: { grid: { count: 36, spacing: 5 } },
        targets: { randomWaypoint: { count: 6 } },
        sensing: { range: 6, assume: { noise: 0, miss: 0 }, ...sensing },
      });
      return tracking;
    });
    return {
      assignments: runs.reduce((sum, { assignments }) => sum + assignments, 0),
      tracked: Math.min(...runs.map(({ trackedFraction }) => trackedFraction)),
    };
  };

  test("hand over little more with noise and misses, and lose little", () => {
    const [clean, rough] = [over({}), over({ miss: 0.3, noise: 0.5 })];
    expect(rough.assignments).toBeLessThan(1.25 * clean.assignments);
    expect(rough.tracked).toBeGreaterThan(clean.tracked - 0.03);
    expect(clean.tracked).toBeGreaterThan(0.995);
  });

  test("learn to wait out 70% of misses, even alone", () => {
    const sensing = { miss: 0.7, assume: { miss: 0 } };
    const { tracking } = run({
      firmware: "tracker",
      nodes: [{ id: "n", x: 0, y: 0 }],
      targets: [standing(0, 1, 300)],
      sensing,
    });
    expect(tracking.assignments).toBeLessThan(12);
  });
});

describe("two nodes that sense a target and cannot hear each other", () => {
  // The one in the middle is out of the target's range.
  const scene = (middle: boolean, more: ScenarioDocument = {}) =>
    run({
      firmware: "tracker",
      nodes: [
        { id: "a", x: -5, y: 0 },
        { id: "b", x: 5, y: 0 },
        ...(middle ? [{ id: "m", x: 0, y: 0, range: 0.5 }] : []),
      ],
      targets: [standing(0, 1, 60)],
      radio: { model: "disk", range: 7 },
      ...more,
    }).tracking;

  test("settle it through a common neighbour, for good", () => {
    expect(scene(false).duplicateFraction).toBeGreaterThan(0.95);
    const { assignments, duplicateFraction, trackedFraction } = scene(true);
    expect(assignments).toBe(2);
    expect(duplicateFraction).toBeLessThan(0.02);
    expect(trackedFraction).toBeGreaterThan(0.99);
  });

  test.each(["a", "b"])("and when %s dies, the neighbour does not keep its lease alive", (kill) => {
    expect(scene(true, { faults: [{ at: 20, kill }] }).trackedFraction).toBeGreaterThan(0.97);
  });
});

test("in a crowd too large for the table, a node listens for a holder before it bids", () => {
  const { tracking } = run({
    firmware: "tracker",
    duration: 15,
    nodes: { grid: { count: 49, spacing: 5 } },
    targets: { randomWaypoint: { count: 200 } },
    sensing: { range: 6 },
  });
  expect(tracking.duplicateFraction).toBeLessThan(0.045);
  expect(tracking.trackedFraction).toBeGreaterThan(0.93);
});

describe("on LoRa at SF12, 62.5 kHz and 4/8", () => {
  const scene = (preamble: number, period: number) => ({
    nodes: upTo(3).map((x) => ({ id: `n${x}`, x, y: 0 })),
    targets: [standing(0, 1, 40_000)],
    sensing: { period },
    radio: { model: "lora", spreadingFactor: 12, bandwidth: 62_500, codingRate: 8, preamble } as const,
  });

  test.each([1, 2, 3])("duplicates end within two hours, and the duty cycle allows the renewals: seed %i", (seed) => {
    const { tracking } = run({ seed, firmware: "tracker", ...scene(16, 1) });
    expect(tracking.duplicateFraction * tracking.secondsInRange).toBeLessThan(7200);
    expect(tracking.trackedFraction).toBeGreaterThan(0.99);
  });

  test("a lone holder's renewals are within the duty cycle", () => {
    const { radio } = run({ firmware: "tracker", ...scene(16, 1), nodes: [{ id: "n", x: 0, y: 0 }] });
    // Its first bids may use up the first hour.
    expect(radio.overDutyCycle).toBeLessThan(3);
    expect(radio.sent).toBeGreaterThan(25);
  });

  test("no deadline wraps, even with the longest preamble and period", async () => {
    const firmware = await fullWithCheckedClock();
    expect(simulate(makeScenario(scene(64, 60), { seed: 1 }), firmware).tracking.trackedFraction).toBeGreaterThan(0.98);
  }, 180_000);
});
