// What fixers learn, with nodes told nothing of the noise, the bias, the survey or the target.
import { describe, expect, test } from "vitest";
import type { Point, Waypoint } from "../../../base/model.js";
import { Random } from "../../../base/random.js";
import { ReadingUnit } from "../../../host/abi/abi.js";
import type { ScenarioDocument } from "../../../io/scenario/index.js";
import type { Localization } from "../../../sim/features/localization/index.js";
import { prepare, run } from "../../support/sim.js";

const nodesAt = (points: Point[]) => points.map(([x, y], i) => ({ id: String(i + 1), x, y }));
const walk = (...path: Waypoint[]) => [{ id: "walker", path }];
const locate = (document: ScenarioDocument) => run(document).localization!;
const wanderers = (speed: number) => ({ randomWaypoint: { count: 3, speed } });
const field = {
  duration: 60,
  nodes: { grid: { count: 36, spacing: 7 } },
  targets: wanderers(1),
  sensing: { range: 10, noise: 0.3 },
  tracking: { k: 3 },
} satisfies ScenarioDocument;
const biased = { ...field, sensing: { range: 10, noise: 0.03, bias: 0.35 }, surveyError: 0.5 };

/** For errors that are normal, the root mean square is 1.2 times the median. */
function expectHonest({ withinUncertainty, medianUncertainty, medianError }: Localization): void {
  expect(withinUncertainty).toBeGreaterThan(0.85);
  expect(medianUncertainty).toBeLessThan(2.5 * medianError!);
}

const STANDING: Point = [4, 6];
// prettier-ignore
const RING: Point[] = [[0, 0], [10, 0], [10, 10], [0, 10], [5, -3], [-3, 5]];

/** The fixes of a target that stands among `places`. `read` turns a node's true range into its reading, if it has one. */
function standAmong(
  places: Point[],
  read: (metres: number, node: number, seconds: number) => number | undefined,
  { unit = ReadingUnit.millimetres as ReadingUnit, ...document }: ScenarioDocument & { unit?: ReadingUnit } = {},
): Localization {
  const targets = walk([0, ...STANDING], [40, ...STANDING]);
  const simulation = prepare({
    ...field,
    duration: 40,
    nodes: nodesAt(places),
    targets,
    sensing: { range: 100 },
    ...document,
  });
  const { world } = simulation;
  world.readings = {
    unit,
    read({ index }) {
      const [x, y] = places[index];
      const value = read(Math.hypot(x - STANDING[0], y - STANDING[1]), index, world.queue.seconds);
      return value === undefined ? [] : [{ target: 1, value: Math.round(value) }];
    },
    quietUntilUs: () => 0,
  };
  simulation.advance();
  return simulation.result().localization!;
}

const lastUncertainty = ({ tracks }: Localization): number => tracks[0].points.at(-1)![3];

describe("the uncertainty is honest, and not by being huge,", () => {
  test.each<[string, ScenarioDocument]>([
    ["with bias and survey error", biased],
    ["with only three ranges", { ...biased, seed: 4, localization: { readings: 0 } }],
    ["with a survey that is 2 m out", { ...field, surveyError: 2 }],
    ["with 1 m of noise", { ...field, sensing: { range: 10, noise: 1 } }],
    ["where errors persist because targets hardly move", { ...biased, targets: wanderers(0.2) }],
    ["at 10 m/s with bias and survey error", { ...biased, targets: wanderers(10) }],
  ])("%s", (_name, document) => expectHonest(locate(document)));

  test("where signal strengths vary far more than `shadowing` says", () => {
    const random = new Random(3);
    const shadowsDb = Array.from({ length: 40 }, () => RING.map(() => 4 * random.normal()));
    const centiDbm = (metres: number, node: number, seconds: number): number =>
      100 * (-60 - 20 * Math.log10(metres) + shadowsDb[Math.floor(seconds) % 40][node]);
    const sensing = { range: 100, rssiAt1m: -60, exponent: 2 };
    expectHonest(standAmong(RING, centiDbm, { unit: ReadingUnit.centiDbm, sensing, localization: { shadowing: 0.3 } }));
  });
});

describe("the misfit", () => {
  test("is passed on, so that a node's first fix is as sure as the last of the node before", () => {
    const nodes = nodesAt(Array.from({ length: 26 }, (_, i): Point => [4 * i, 8 * (i % 2)]));
    const { tracks } = locate({ ...field, nodes, targets: walk([0, 2, 4], [60, 98, 4]), sensing: { range: 12 } });
    const later = tracks[0].points.filter(([t]) => t > 30).map(([, , , uncertainty]) => uncertainty);
    expect(later.length).toBeGreaterThan(25);
    expect(Math.max(...later)).toBeLessThan(0.12);
  });

  test("learns nothing from one range that is always wild", () => {
    const { p90Error } = standAmong(RING, (metres, node) => 1000 * (metres + (node === 1 ? 6 : 0)), {
      localization: { readings: 6 },
    });
    expect(p90Error).toBeLessThan(0.5);
  });
});

describe("manoeuvres", () => {
  const fast = { ...field, targets: wanderers(10) };

  test("targets that turn at 10 m/s are fixed to within 0.7 m", () => {
    const localization = locate(fast);
    expect(localization.fixes).toBeGreaterThan(165);
    expect(localization.medianError).toBeLessThan(0.7);
    expectHonest(localization);
  });

  test("the uncertainty allows for the lag of ranges after a turn", () => {
    const path = Array.from({ length: 16 }, (_, i): Waypoint => [4 * i, 2 + 6 * (i % 2), 5]);
    const pacing = { ...field, nodes: nodesAt(RING), targets: walk(...path), sensing: { range: 20, noise: 0.3 } };
    expect(locate(pacing).withinUncertainty).toBeGreaterThan(0.85);
  });

  test("an agility that is far too low is soon put right", () => {
    // Round a circle of 4 m at 4 m/s, which needs an agility of 4.
    const path = Array.from({ length: 400 }, (_, i): Waypoint => [
      i / 10,
      5 + 4 * Math.cos(i / 10),
      5 + 4 * Math.sin(i / 10),
    ]);
    const circle = { ...field, nodes: nodesAt(RING), targets: walk(...path), sensing: { range: 20 } };
    const [low, right] = [0.01, 4].map((agility) => locate({ ...circle, localization: { agility } }));
    expect(low.medianError).toBeLessThan(1.2 * right.medianError!);
    expect(low.medianUncertainty).toBeLessThan(1.2 * right.medianUncertainty!);
  });

  test("an agility that is far too high comes down, so that two ranges can keep the side", () => {
    const faults = [{ at: 25, kill: "3" }];
    const room = { ...field, nodes: nodesAt(RING.slice(0, 3)), targets: walk([0, 2, 3], [40, 8, 4]), faults };
    const localization = locate({ ...room, sensing: { range: 20, noise: 0.1 }, localization: { agility: 20 } });
    expect(lastUncertainty(localization)).toBeLessThan(0.5);
  });

  test("a fast carrier's range is given with the place where it was measured", () => {
    const rider = { id: "rider", x: -50, y: 15, path: walk([0, -50, 15], [20, 50, 15])[0].path };
    const nodes = [...nodesAt(RING.slice(0, 2)), rider];
    const { medianError } = locate({ ...field, nodes, targets: walk([0, 4, 6], [20, 4, 6]), sensing: { range: 80 } });
    expect(medianError).toBeLessThan(0.25);
  });
});

describe("along a line of sensors", () => {
  const line = Array.from({ length: 13 }, (_, i): Point => [5 * i, 0]);
  const fence = { sensing: { range: 12, noise: 0.1 }, tracking: { k: 3 } };

  test.each([4, -4])("a side that was guessed stays in doubt: y = %i", (y) => {
    const { withinUncertainty } = locate({ ...fence, nodes: nodesAt(line), targets: walk([0, 2, y], [40, 55, y]) });
    expect(withinUncertainty).toBeGreaterThan(0.9);
  });

  test("a side that was known is seldom lost when fixers change", () => {
    const site = { ...fence, nodes: nodesAt([...line, [0, 6]]), targets: walk([0, 2, -4], [40, 55, -4]) };
    const lost = Array.from({ length: 12 }, (_, i) => locate({ ...site, seed: i + 1 })).filter(
      ({ p90Error }) => p90Error! > 1,
    );
    expect(lost.length).toBeLessThanOrEqual(2);
  });
});

test("on the slowest LoRa a round is within half a turn of the clock, and fixes go on as the clock wraps", () => {
  const radio = {
    model: "lora",
    spreadingFactor: 12,
    bandwidth: 62_500,
    codingRate: 8,
    preamble: 16,
    dutyCycle: 1,
  } as const;
  const site = { nodes: nodesAt(RING.slice(0, 3)), targets: walk([0, 4, 6], [9000, 4, 6]), tracking: { k: 3 } };
  const { period, fixes } = locate({ ...site, radio, sensing: { range: 20, period: 60 } });
  expect(period * 1e6).toBeLessThan(2 ** 31);
  expect(fixes).toBeGreaterThan(9000 / period / 2);
});
