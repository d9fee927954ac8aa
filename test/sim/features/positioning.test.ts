// Whole barriers on wheels that slip, with position sensors and without.
import { describe, expect, it } from "vitest";
import { EventKind } from "../../../host/abi/abi.js";
import { decodeRecord } from "../../../host/records/layout.js";
import { localizationRecords } from "../../../host/records/localization.js";
import type { ScenarioDocument } from "../../../io/scenario/index.js";
import { commission } from "../../../station/commission.js";
import { closesAndMends, plannedMetres, SITES } from "../../assembly/movement/slipping.js";
import { deploy } from "../../station/support.js";
import { mean, prepare, run } from "../../support/sim.js";

const { place } = localizationRecords.settings;
const SLIPPING = { motor: { error: 0.05 }, positioning: { error: 0.2 } };
const RING: ScenarioDocument = { ...SITES["circle of 12"], duration: 200, faults: [] };

/** The fixes that the first node is given. */
function fixesOf(document: ScenarioDocument): { t: number; x: number }[] {
  const simulation = prepare(document);
  const fixes: { t: number; x: number }[] = [];
  simulation.world.watch({
    event({ index }, { kind, a, data }) {
      if (index !== 0 || kind !== EventKind.command || a !== place.tag) return;
      fixes.push({ t: simulation.world.queue.seconds, x: decodeRecord(place, data).xMm / 1000 });
    },
  });
  simulation.advance();
  return fixes;
}

function warningsOf(document: ScenarioDocument): string {
  const warnings: string[] = [];
  prepare(document, { warn: (warning) => warnings.push(warning) });
  return warnings.join("\n");
}

describe("with positioning", () => {
  it.each(["circle of 12", "segment of 30", "points for 10"] as const)("the %s closes and mends", (name) => {
    const site: ScenarioDocument = { ...SITES[name], ...SLIPPING, surveyError: 0.5, seed: 6 };
    const result = run(site);
    expect(closesAndMends(site, result)).toBe(true);
    expect(result.barrier!.totalMoved).toBeLessThan(1.2 * plannedMetres(site));
  });

  it("a node's sensor is off while it is parked, and on again when it has to mend the barrier", () => {
    const times = fixesOf({ ...RING, ...SLIPPING, duration: 2000, faults: [{ at: 1000, kill: "7" }] }).map(
      ({ t }) => t,
    );
    const during = (from: number, until: number): number => times.filter((t) => t > from && t < until).length;
    expect([during(0, 100), during(500, 1000), during(1500, 2000)]).toEqual([100, 0, 0]);
    expect(during(1000, 1500)).toBeGreaterThan(100);
  });

  it("nodes on a board, which has no motor, take their fixes and park", () => {
    const nodes = { grid: { count: 3, spacing: 5 } };
    const fixes = fixesOf({ ...RING, ...SLIPPING, nodes, board: "microbit", surveyError: 1, duration: 400 });
    expect(fixes.length).toBeGreaterThan(100);
    expect(fixes.at(-1)!.t).toBeLessThan(350);
  });

  it("a carried node's fixes have its error and period, even while the carrier stands", () => {
    const nodes = [{ id: "rider", x: 5, y: 0, path: [[0, 5, 0]] as [number, number, number][] }];
    const carried: ScenarioDocument = { duration: 400.5, nodes, tracking: { k: 3 } };
    expect(fixesOf(carried)).toEqual([{ t: 0.1, x: 5 }]);
    const fixes = fixesOf({ ...carried, positioning: { error: 0.5, period: 2 } });
    expect(fixes).toHaveLength(200);
    expect(Math.sqrt(mean(fixes.map(({ x }) => (x - 5) ** 2)))).toBeCloseTo(0.5, 1);
  });
});

describe("without positioning", () => {
  it.each(["circle of 12", "points for 10"] as const)("the %s closes on the range that sim advises", (name) => {
    const site: ScenarioDocument = { ...SITES[name], motor: { error: 0.2 }, duration: 200, faults: [], seed: 2 };
    expect(run(site).barrier!.closed).toBe(false);
    const [, range, margin] = /sensing.range to ([\d.]+)(?: and barrier.margin to ([\d.]+))?/.exec(warningsOf(site))!;
    const barrier = { ...site.barrier, ...(margin && { margin: Number(margin) }) };
    expect(run({ ...site, barrier, sensing: { range: Number(range) } }).barrier!.closed).toBe(true);
  });

  it("sim gives the figure, but no warning, if there is range enough", () => {
    const site = { ...RING, motor: { error: 0.01 } };
    const { needed, available } = prepare(site).result().barrier!.spareRange!;
    expect(needed).toBeGreaterThan(0.05);
    expect(available).toBeCloseTo(10.5 - 60 * Math.sin(Math.PI / 24), 6);
    expect(warningsOf(site)).toBe("");
  });

  it("the advice counts the survey's error, and ends when nodes take fixes", () => {
    expect(warningsOf({ ...RING, surveyError: 3 })).toMatch(/call for [\d.]+ m of spare range/);
    expect(warningsOf({ ...RING, surveyError: 3, ...SLIPPING })).toBe("");
  });
});

it.each(Object.keys(SITES))("nodes of the %s are told neither the motor's error nor the sensor's", (name) => {
  const site = SITES[name as keyof typeof SITES];
  const told = (error: number) =>
    commission(deploy({ ...site, motor: { error }, positioning: { error } }), new Uint8Array(16));
  expect(told(0.3)).toEqual(told(0));
});

it("a margin is refused where it would change nothing", () => {
  expect(() => prepare({ ...RING, barrier: { ...RING.barrier, margin: 0.1 } })).toThrow("goes only with points");
});
