import { describe, expect, it } from "vitest";
import type { ScenarioDocument } from "../../../io/scenario/index.js";
import type { SimResult } from "../../../sim/result.js";
import { overSeeds, prepare, run } from "../../support/sim.js";
import { denseField, square } from "../net/cases.js";
import { bareFaces } from "./faces.js";

const awakeIn = ({ nodes }: SimResult) => nodes.filter(({ awake }) => awake).map(({ id }) => id);
const stack = (count: number) => Array.from({ length: count }, (_, i) => ({ id: String(i + 1), x: 0, y: 0 }));

/** Checks by brute force, each time that a sensor goes off, that the others leave nothing bare. */
function runWithoutHoles(document: ScenarioDocument, side: number, k: number) {
  const simulation = prepare(document);
  const { nodes, queue } = simulation.world;
  const diskOf = ({ spec }: (typeof nodes)[number]) => spec;
  let leavings = 0;
  simulation.world.watch({
    changed(node) {
      if (node.awake || queue.seconds === 0) return;
      leavings++;
      const awake = nodes.filter((other) => other.awake).map(diskOf);
      // Nodes are told places in whole millimetres.
      const grown = awake.map((disk) => ({ ...disk, range: disk.range + 0.002 }));
      expect(bareFaces(grown, nodes.map(diskOf), square(side), k), `at ${queue.seconds} s`).toEqual([]);
    },
  });
  simulation.advance();
  return { result: simulation.result(), leavings };
}

describe("sleep", () => {
  it.each([
    ["802.15.4", 1, {}],
    ["802.15.4", 2, {}],
    ["a radio that loses half its frames", 1, { model: "disk", range: 40, loss: 0.5 }],
    ["a radio that delays and repeats frames", 1, { model: "disk", range: 40, delay: 2, duplicate: 0.3 }],
  ] as const)("never opens a hole on %s, with k = %i", (_name, k, radio) => {
    for (const seed of [1, 2]) {
      const document = { ...denseField(24, 20, k), seed, radio: { model: "ieee802154", ...radio } } as const;
      const { result, leavings } = runWithoutHoles(document, 20, k);
      expect(leavings).toBeGreaterThan(10);
      expect(awakeIn(result).length).toBeLessThanOrEqual(4 + 4 * k);
    }
  });

  it("leaves k of the nodes that stand in one place", () => {
    for (const k of [1, 2, 3]) {
      const counts = overSeeds(5, (seed) => awakeIn(run({ seed, duration: 120, nodes: stack(6), coverage: { k } })));
      expect(counts.map(({ length }) => length)).toEqual([k, k, k, k, k]);
    }
  });

  it("keeps awake the node whose range holds the others'", () => {
    const nodes = stack(4).map((node, i) => ({ ...node, x: i, range: i === 2 ? 12 : 5 }));
    expect(awakeIn(run({ duration: 120, nodes, coverage: {} }))).toEqual(["3"]);
  });

  it("keeps the neighbours that matter when more are on duty than its table holds", () => {
    // Each of the 49 is needed, and all hear each other. The last node stands on one of them.
    const grid = Array.from({ length: 49 }, (_, i) => ({ id: `g${i}`, x: 5 * (i % 7), y: 5 * Math.floor(i / 7) }));
    const nodes = [...grid, { id: "spare", x: 15, y: 15 }];
    const result = run({ duration: 200, nodes, sensing: { range: 2 }, coverage: {} });
    expect(result.nodes.filter(({ awake }) => !awake).map(({ x, y }) => [x, y])).toEqual([[15, 15]]);
  });

  it("rotates duty, so that four nodes in one place outlast three batteries", () => {
    const oneBatterySeconds = 5 / 0.009;
    const { coverage } = run({ duration: 3000, nodes: stack(4), coverage: {}, battery: { joules: 5 } });
    expect(coverage!.lifetime).toBeGreaterThan(3 * oneBatterySeconds);
    // A first shift takes 5/8 of a battery, so the fourth is then well under way.
    const fourthShift = run({ duration: 1300, nodes: stack(4), coverage: {}, battery: { joules: 5 } });
    expect(fourthShift.nodes.filter(({ alive, joules }) => alive && joules > 1.5)).toHaveLength(4);
  });

  it("closes a killed node's hole within four beacon periods", () => {
    for (const seed of [1, 2, 3]) {
      const field = { ...denseField(30, 25), seed, duration: 150 };
      const { coverage } = run({ ...field, duration: 300, faults: [{ at: 150, kill: awakeIn(run(field))[0] }] });
      expect(coverage!.longestGap).toBeGreaterThan(0);
      expect(coverage!.longestGap).toBeLessThan(4 * 24);
      expect(coverage!.lastGapEnd).toBeLessThan(300);
    }
  });

  it("goes on tracking", () => {
    const targets = { randomWaypoint: { count: 2 } };
    const result = run({ ...denseField(40, 30), duration: 120, targets });
    expect(awakeIn(result).length).toBeLessThan(16);
    expect(result.tracking.trackedFraction).toBeGreaterThan(0.97);
    expect(result.tracking.duplicateFraction).toBeLessThan(0.03);
  });
});

describe("the base station", () => {
  it("hears of a hole from the nodes that border it, and of none in a covered field", () => {
    const nodes = square(20).map(([x, y], i) => ({ id: String(i + 1), x, y }));
    const holesAt = (range: number) =>
      run({ duration: 150, nodes, sensing: { range }, coverage: { field: square(20) }, gateway: "1" }).coverage!.holes;
    expect(holesAt(14.2)).toEqual([]);
    const holes = holesAt(13);
    expect(holes.map(({ node }) => node).sort()).toEqual(["1", "2", "3", "4"]);
    for (const { at } of holes) {
      expect(Math.min(...nodes.map(({ x, y }) => Math.hypot(x - at[0], y - at[1])))).toBeGreaterThan(12.99);
    }
  });

  it("keeps the coverage distances from reports alone, so it learns of a death late", () => {
    const nodes = [0, 10, 20].map((y, i) => ({ id: String(i + 1), x: 10, y }));
    const { coverage } = run({
      duration: 400,
      nodes,
      sensing: { range: 6 },
      coverage: { field: square(20), from: [0, 10], to: [20, 10] },
      gateway: "1",
      faults: [{ at: 150, kill: "2" }],
    });
    const { truth, gateway } = coverage!.distances!;
    const worstAt = (seconds: number) =>
      [truth, gateway!].map(({ series }) => series.worstCase[coverage!.series.time.findIndex((t) => t >= seconds)]);
    const near = (...values: number[]) => values.map((value) => expect.closeTo(value, 6));
    expect(worstAt(140)).toEqual(near(5, 5));
    expect(worstAt(160)).toEqual(near(10, 5));
    expect(worstAt(390)).toEqual(near(10, 10));
    expect(gateway!.bestCase).toBeCloseTo(truth.bestCase!, 6);
  });
});
