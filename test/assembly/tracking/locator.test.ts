import { describe, expect, test } from "vitest";
import type { Point, Waypoint } from "../../../base/model.js";
import { Random } from "../../../base/random.js";
import { ActionKind, ReadingUnit } from "../../../host/abi/abi.js";
import { localizationRecords } from "../../../host/records/localization.js";
import type { ScenarioDocument } from "../../../io/scenario/index.js";
import { prepare, run } from "../../support/sim.js";
import { TRAILER_BYTES } from "../net/frames.js";
import { awaitsSlice } from "../slices.js";
import { hearStandIn } from "../stand-in.js";

const RANGES_PORT = 3;
const nodesAt = (points: Point[]) => points.map(([x, y], i) => ({ id: String(i + 1), x, y }));
const walk = (...path: Waypoint[]) => [{ id: "walker", path }];
// prettier-ignore
const square = nodesAt([[0, 0], [10, 0], [10, 10], [0, 10]]);
const room = {
  nodes: square,
  targets: walk([0, 1, 2], [20, 9, 7]),
  sensing: { range: 20 },
  tracking: { k: 3 },
} satisfies ScenarioDocument;
const field = {
  duration: 40,
  nodes: { grid: { count: 25, spacing: 7 } },
  targets: { randomWaypoint: { count: 2 } },
  sensing: { range: 11, noise: 0.3 },
  tracking: { k: 3 },
} satisfies ScenarioDocument;

const locate = (document: ScenarioDocument) => run(document).localization!;

/** The last fix of a target whose ranges never change. */
function fixFrom(places: Point[], ranges: number[]): Point {
  const simulation = prepare({
    nodes: nodesAt(places),
    targets: walk([0, 0, 0], [8, 0, 0]),
    sensing: { range: 100, noise: 0.3 },
    radio: { model: "ideal" },
    tracking: { k: 3 },
    localization: { readings: 8 },
  });
  simulation.world.readings = {
    unit: ReadingUnit.millimetres,
    read: ({ index }) => [{ target: 1, value: Math.round(ranges[index] * 1000) }],
    quietUntilUs: () => 0,
  };
  simulation.advance();
  const [, x, y] = simulation.result().localization!.tracks[0].points.at(-1)!;
  return [x, y];
}

describe("trilateration", () => {
  test("fits noisy ranges as well as a search of the whole plane", () => {
    const random = new Random(7);
    for (let round = 0; round < 24; round++) {
      const anywhere = (): Point => [random.between(0, 20), random.between(0, 20)];
      const places = Array.from({ length: 3 + (round % 4) }, anywhere);
      const [x, y] = anywhere();
      const ranges = places.map(([a, b]) => Math.abs(Math.hypot(a - x, b - y) + 0.2 * random.normal()));
      const misfit = ([u, v]: Point) =>
        Math.sqrt(places.reduce((sum, [a, b], i) => sum + (Math.hypot(a - u, b - v) - ranges[i]) ** 2, 0));
      let least = Infinity;
      for (let u = -10; u < 30; u += 0.1) for (let v = -10; v < 30; v += 0.1) least = Math.min(least, misfit([u, v]));
      expect(misfit(fixFrom(places, ranges)), `round ${round}`).toBeLessThan(least + 0.05);
    }
  });

  test("a range that comes between the slices of a fix is left out of it", () => {
    const fixes = (late: boolean) => {
      const simulation = prepare({ ...room, radio: { model: "ideal" } });
      const { queue } = simulation.world;
      let shared: Uint8Array;
      simulation.world.watch({
        action(node, kind, a, _b, data) {
          if (kind === ActionKind.send && data[0] === RANGES_PORT) shared = data.slice(0, -TRAILER_BYTES);
          if (late && awaitsSlice(kind, a)) queue.once(queue.nowUs + 1, () => hearStandIn(node, shared, queue.seconds));
        },
      });
      simulation.advance();
      return simulation.result().localization!.tracks[0].points.map(([, ...fix]) => fix);
    };
    expect(fixes(true)).toEqual(fixes(false));
  });

  test("one range that is 6 m too long moves the fix little", () => {
    const places: Point[] = [...square.map(({ x, y }): Point => [x, y]), [5, -3], [-3, 5]];
    const ranges = places.map(([x, y], i) => Math.hypot(x - 4, y - 6) + (i === 1 ? 6 : 0));
    const [x, y] = fixFrom(places, ranges);
    expect(Math.hypot(x - 4, y - 6)).toBeLessThan(0.5);
  });

  test("exact ranges give exact fixes, once a second, even 400 km from the origin", () => {
    const near = locate(room);
    expect(near.fixes).toBeGreaterThanOrEqual(18);
    expect(near.p90Error).toBeLessThan(0.02);
    const nodes = square.map((node) => ({ ...node, x: node.x + 4e5 }));
    expect(locate({ ...room, nodes, targets: walk([0, 4e5 + 1, 2], [20, 4e5 + 9, 7]) }).p90Error).toBeLessThan(0.06);
  });

  test("sensors in a line cannot tell the side, and the uncertainty says so", () => {
    // prettier-ignore
    const line = { ...room, nodes: nodesAt([[0, 0], [5, 0.01], [10, 0]]), sensing: { range: 20, noise: 0.3 } };
    const [[, x, y, uncertainty]] = locate({ ...line, targets: walk([0, 4, 4], [5, 4, 4]) }).tracks[0].points;
    expect(Math.hypot(x - 4, Math.abs(y) - 4)).toBeLessThan(0.6);
    expect(uncertainty).toBeGreaterThan(4);
  });

  test("a node that is no tracker settles the side", () => {
    // prettier-ignore
    const nodes = nodesAt([[0, 0], [5, 0], [10, 0], [5, -12]]);
    for (const y of [3, -3]) {
      const targets = walk([0, 2, y], [15, 8, y]);
      const sensing = { range: 20, noise: 0.3 };
      expect(locate({ nodes, targets, sensing, tracking: { k: 3, policy: "nearest" } }).p90Error).toBeLessThan(0.6);
    }
  });

  test("masts above the targets allow for their height", () => {
    const nodes = square.map((node) => ({ ...node, z: 6 }));
    const targets = walk([0, 1, 2, 1.5], [20, 9, 7, 1.5]);
    expect(locate({ ...room, nodes, targets, localization: { height: 1.5 } }).p90Error).toBeLessThan(0.02);
    expect(locate({ ...room, nodes }).p90Error).toBeLessThan(0.02);
  });
});

describe("rounds", () => {
  test.each([3, 4])("with k = %i and 0.3 m of noise, errors are small and the uncertainty is honest", (k) => {
    const { fixes, medianError, medianUncertainty, withinUncertainty } = locate({ ...field, tracking: { k } });
    expect(fixes).toBeGreaterThan(74);
    expect(medianError).toBeLessThan(0.25);
    expect(withinUncertainty).toBeGreaterThan(0.95);
    expect(medianUncertainty).toBeLessThan(0.5);
  });

  test("missed readings and lost frames cost few fixes", () => {
    const sensing = { ...field.sensing, miss: 0.3 };
    const { fixes, p90Error } = locate({ ...field, sensing, radio: { model: "ieee802154", loss: 0.2 } });
    expect(fixes).toBeGreaterThan(68);
    expect(p90Error).toBeLessThan(0.8);
  });

  test("two ranges keep a track that three began, and never begin one", () => {
    const nodes = square.slice(0, 3);
    const targets = walk([0, 2, 4], [20, 8, 5]);
    const kept = locate({ ...room, nodes, targets, faults: [{ at: 5.5, kill: "3" }] });
    expect(kept.tracks[0].points.at(-1)![0]).toBeGreaterThan(18);
    expect(kept.p90Error).toBeLessThan(0.05);
    expect(locate({ ...room, nodes: square.slice(0, 2) })).toMatchObject({ fixes: 0, medianError: null, tracks: [] });
  });

  test.each(["1", "2", "3", "4"])("fixes go on when node %s dies and comes back", (id) => {
    const faults = [
      { at: 5, kill: id },
      { at: 12.3, reboot: id },
    ];
    const { fixes, p90Error } = locate({ ...room, faults });
    expect(fixes).toBeGreaterThanOrEqual(15);
    expect(p90Error).toBeLessThan(0.1);
  });

  test("a track is handed from node to node, so a side once known stays known along a line of sensors", () => {
    const line = Array.from({ length: 13 }, (_, i): Point => [5 * i, 0]);
    for (const y of [4, -4]) {
      const simulation = prepare({
        nodes: nodesAt([...line, [0, 6]]),
        targets: walk([0, 2, y], [40, 55, y]),
        sensing: { range: 12, noise: 0.1 },
        tracking: { k: 3 },
      });
      const fixers = new Set<number>();
      simulation.world.watch({
        report: (node, tag) => void (tag === localizationRecords.reports.fix.tag && fixers.add(node.index)),
      });
      simulation.advance();
      expect(fixers.size).toBeGreaterThan(3);
      expect(simulation.result().localization!.p90Error).toBeLessThan(0.4);
    }
  });

  test("a vehicle at 15 m/s is followed round a corner", () => {
    const targets = walk([0, 0, 10], [10, 150, 10], [20, 150, 160]);
    const nodes = { grid: { count: 64, spacing: 24 } };
    const { fixes, p90Error } = locate({ nodes, targets, sensing: { range: 40, noise: 0.3 }, tracking: { k: 3 } });
    expect(fixes).toBeGreaterThan(16);
    expect(p90Error).toBeLessThan(3);
  });

  test("a node on a carrier ranges from where it is now", () => {
    const rider = { id: "rider", x: 0, y: 12, path: walk([0, 0, 12], [20, 12, 12])[0].path };
    expect(locate({ ...room, nodes: [...square.slice(0, 2), rider] }).p90Error).toBeLessThan(0.1);
  });

  test("clocks that wrap and drift change nothing", () => {
    const { fixes, p90Error } = locate({ ...room, clock: { start: 4290, driftPpm: 200 } });
    expect(fixes).toBeGreaterThanOrEqual(18);
    expect(p90Error).toBeLessThan(0.02);
  });

  test("in a dense network few nodes speak, and none once the target has gone", () => {
    const simulation = prepare({ ...room, duration: 60, nodes: { grid: { count: 49, spacing: 2 } } });
    const times: number[] = [];
    simulation.world.watch({
      action(_, kind, _a, _b, data) {
        if (kind === ActionKind.send && data[0] === RANGES_PORT) times.push(simulation.world.queue.seconds);
      },
    });
    simulation.advance();
    expect(times.length / 20).toBeGreaterThan(4);
    expect(times.length / 20).toBeLessThan(9);
    expect(Math.max(...times)).toBeLessThan(22);
  });

  test("three nodes share out a crowd, and what does not fit their tables harms no other fix", () => {
    const targets = Array.from({ length: 30 }, (_, i) => ({
      id: `t${i}`,
      path: walk([0, i / 3, 1], [10, 5, 8])[0].path,
    }));
    const { tracks, p90Error } = locate({ ...room, nodes: square.slice(0, 3), targets: targets.slice(0, 22) });
    expect(tracks.length).toBeGreaterThanOrEqual(18);
    expect(p90Error).toBeLessThan(0.05);
    expect(locate({ ...room, targets }).medianError).toBeLessThan(0.05);
  });

  test("it is off below three trackers or when asked, and a period too short for the radio is refused", () => {
    expect(run({ ...room, tracking: { k: 2 } }).localization).toBeUndefined();
    expect(run({ ...room, localization: { enabled: false } }).localization).toBeUndefined();
    expect(locate({ ...room, localization: { period: 0.5 } }).fixes).toBeGreaterThan(36);
    expect(() => prepare({ ...room, localization: { period: 0.1 } })).toThrow(
      "localization.period: must be at least 0.384 s",
    );
  });
});

test("fixes that cross many hops, from clocks that drift, make one track for each target at the gateway", () => {
  const { source, made, fixes, p90Error, tracks } = locate({
    ...field,
    duration: 70,
    nodes: { grid: { count: 49, spacing: 7 } },
    targets: [
      { id: "east", path: walk([10, 2, 38], [50, 40, 38])[0].path },
      { id: "south", path: walk([10, 38, 40], [50, 38, 2])[0].path },
    ],
    sensing: { range: 10 },
    radio: { model: "disk", range: 21 },
    clock: { driftPpm: 200, start: 4270 },
    faults: [{ at: 25, reboot: "41" }],
    gateway: "1",
  });
  expect(source).toBe("gateway");
  expect(fixes).toBeGreaterThan(0.95 * made);
  // At a metre a second, this also bounds the error of the time line.
  expect(p90Error).toBeLessThan(0.1);
  expect(tracks.map(({ id }) => id)).toEqual(["east", "south"]);
  for (const { points } of tracks) {
    expect(points.length).toBeGreaterThan(35);
    expect(Math.min(...points.slice(1).map(([t], i) => t - points[i][0]))).toBeGreaterThan(0.49);
  }
});
