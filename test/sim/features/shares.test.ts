/** The shares that count what was lost, against brute force and as they are printed. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { decodeRecord } from "../../../host/records/layout.js";
import { trackingRecords } from "../../../host/records/tracking.js";
import type { ScenarioDocument } from "../../../io/scenario/index.js";
import { positionAt } from "../../../plan/tracking/path.js";
import { simSummary } from "../../../report/summary/run.js";
import { percent } from "../../../report/text.js";
import type { SimNode } from "../../../sim/core/node.js";
import type { World } from "../../../sim/core/world.js";
import { outcomeOf } from "../../../sweep/outcome.js";
import { chooseMetrics } from "../../../sweep/summary.js";
import { picket, picketJson, scratch } from "../../support/cli.js";
import { prepare, run } from "../../support/sim.js";

const SITE: ScenarioDocument = {
  duration: 60,
  nodes: { grid: { count: 16, spacing: 5 } },
  targets: { randomWaypoint: { count: 4, speed: [1, 2] } },
  sensing: { range: 6 },
};
const kill = (at: number, ...ids: number[]) => ids.map((id) => ({ at, kill: id }));
const FAULTS = [...kill(10, 2, 3, 6, 7, 10, 11), ...kill(25, 5, 9), { at: 40, reboot: 6 }, { at: 45, reboot: 11 }];

/** The nodes, dead or alive, that have the target at this index in range now. A wall may stand along x = `wall`. */
function around({ nodes, site, queue }: World, target: number, wall = Infinity): SimNode[] {
  const [x, y] = positionAt(site.tracks[target].path, queue.seconds);
  return nodes.filter(({ spec }) => Math.hypot(spec.x - x, spec.y - y) <= spec.range && x < wall === spec.x < wall);
}

test.each([
  [1, Infinity],
  [2, Infinity],
  [3, 7.5],
])("deployedFraction is what sampling gives, with seed %d and a wall at %d", (seed, wall) => {
  const polygon: [number, number][] = [
    [wall, -9],
    [wall + 0.001, -9],
    [wall + 0.001, 99],
    [wall, 99],
  ];
  const sensing = { range: 6, obstacles: wall < Infinity ? [{ polygon }] : [] };
  const simulation = prepare({ ...SITE, seed, sensing, firmware: "tracker", faults: FAULTS });
  const { world } = simulation;
  const { hold, release } = trackingRecords.reports;
  const held = world.nodes.map(() => new Set<number>());
  world.watch({
    report({ index }, tag, data) {
      if (tag === hold.tag) held[index].add(decodeRecord(hold, data).target);
      if (tag === release.tag) held[index].delete(decodeRecord(release, data).target);
    },
    changed: ({ index, alive }) => alive || held[index].clear(),
  });
  let [inRange, tracked] = [0, 0];
  world.every(0.01, () =>
    world.site.tracks.forEach((_, target) => {
      const nodes = around(world, target, wall);
      if (nodes.length > 0) inRange++;
      if (nodes.some(({ index }) => held[index].has(target + 1))) tracked++;
    }),
  );
  simulation.advance();
  const { tracking } = simulation.result();
  expect(tracking.deployedFraction).toBeLessThan(tracking.trackedFraction - 0.05);
  expect(Math.abs(tracking.deployedFraction - tracked / inRange)).toBeLessThan(0.002);
  expect(tracking.secondsInDeployedRange).toBeCloseTo(inRange / 100, 0);
});

test("with no deaths the two shares are one, and it is printed once", () => {
  const result = run({ ...SITE, duration: 10 });
  expect(result.tracking.deployedFraction).toBe(result.tracking.trackedFraction);
  expect(simSummary(result)).not.toContain("dead");
  expect(simSummary(result)).toContain(`with ${percent(result.tracking.trackedFraction)} tracked`);
});

test("a recording counts what a dead node would have heard", () => {
  const rows = Array.from({ length: 41 }, (_, i) => `${i / 2},1,a,-60`);
  const replay = join(scratch({ "r.csv": ["t,node,target,rssi", ...rows].join("\n") }), "r.csv");
  const { tracking } = run({ nodes: [{ id: 1, x: 0, y: 0 }], sensing: { replay }, faults: kill(5, 1) });
  expect([tracking.secondsInRange, tracking.secondsInDeployedRange]).toEqual([5, 20]);
  expect(tracking.deployedFraction).toBeCloseTo(tracking.trackedFraction / 4);
});

describe("fixedFraction", () => {
  const LOCATING = { ...SITE, duration: 120, sensing: { range: 7 }, tracking: { k: 3 }, gateway: 1 };

  test.each<[string, Partial<ScenarioDocument>]>([
    ["deaths", { seed: 1, faults: FAULTS }],
    ["a gateway that dies", { seed: 2, faults: kill(60, 1) }],
    ["no gateway and short rounds", { seed: 3, gateway: undefined, localization: { period: 0.4 }, faults: FAULTS }],
  ])("is what counting rounds gives, with %s", (_, change) => {
    const simulation = prepare({ ...LOCATING, ...change });
    const { world } = simulation;
    const period = change.localization?.period ?? 1;
    /** For each target, whether three live nodes had it in range, a hundred times a second. */
    const seen = world.site.tracks.map(() => [false]);
    world.every(0.01, () =>
      seen.forEach((own, i) => own.push(around(world, i).filter(({ alive }) => alive).length >= 3)),
    );
    simulation.advance();
    const { tracks, rounds, fixedFraction } = simulation.result().localization!;
    const expected = seen.flat().filter(Boolean).length / 100 / period;
    const fixes = tracks.flatMap(({ id, points }) =>
      points.filter(([t]) => seen[world.site.targetIds.indexOf(id)][Math.round(100 * t)]),
    );
    expect(Math.abs(rounds - expected)).toBeLessThan(1.5);
    expect(Math.abs(fixedFraction! - fixes.length / expected)).toBeLessThan(0.01);
    expect(fixedFraction).toBeGreaterThan(0.3);
    if (change.seed === 2) expect(fixedFraction).toBeLessThan(0.6);
  });

  test("is 0 if nothing arrives, and is printed", () => {
    const result = run({ ...LOCATING, duration: 10, faults: kill(0.01, 1) });
    expect(result.localization!.fixedFraction).toBe(0);
    expect(simSummary(result)).toMatch(/fixed +0\.00% of the \d+ rounds/);
    expect(chooseMetrics([{ seed: 1, settings: {}, outcome: outcomeOf(result) }], undefined, expect.fail)).toContain(
      "localization.fixedFraction",
    );
  });

  test("is null if three nodes never had a target in range", () => {
    expect(run({ ...LOCATING, duration: 10, sensing: { range: 2 } }).localization).toMatchObject({
      rounds: 0,
      fixedFraction: null,
    });
  });
});

describe("a field of dead nodes", () => {
  const DEAD = {
    ...SITE,
    seed: 1,
    firmware: "tracker",
    faults: kill(0.01, ...Array.from({ length: 14 }, (_, i) => i + 3)),
  };

  test("leads with the share of all nodes, in the summary and on the page", () => {
    const folder = scratch({ "s.json": JSON.stringify(DEAD) });
    const { tracking } = picketJson(["sim", "s.json"], folder);
    const [deployed, tracked] = [tracking.deployedFraction, tracking.trackedFraction].map(percent);
    expect(tracking.deployedFraction).toBeLessThan(0.5);
    const { stdout } = picket(["sim", "s.json", "--out", "out"], folder);
    expect(stdout).toMatch(new RegExp(`tracked +${deployed} .* dead included; ${tracked} `));
    expect(stdout).toMatch(new RegExp(`times the optimal \\d+, with ${deployed} tracked`));
    expect(readFileSync(join(folder, "out/report.html"), "utf8")).toMatch(
      new RegExp(`tracked\\W[^%]{0,20}${deployed}`),
    );
  });

  test("is 0% tracked if none ever had power", () => {
    const result = run({ ...SITE, duration: 5, nodes: [{ id: 1, x: 0, y: 0, active: [8, 9] }] });
    expect(simSummary(result)).toMatch(/tracked +0\.00% /);
  });

  test("has that share in a sweep's table, even if only assignments are asked for", () => {
    const [healthy, dead] = [{ ...DEAD, faults: [] }, DEAD].map((site) => [
      { seed: 1, settings: {}, outcome: outcomeOf(run(site)) },
    ]);
    const [assignments, tracked, deployed] = ["assignments", "trackedFraction", "deployedFraction"].map(
      (name) => `tracking.${name}`,
    );
    expect(chooseMetrics(dead, undefined, expect.fail).slice(0, 3)).toEqual([tracked, deployed, assignments]);
    expect(chooseMetrics(dead, [assignments], expect.fail)).toEqual([assignments, tracked, deployed]);
    expect(chooseMetrics(healthy, [assignments], expect.fail)).toEqual([assignments, tracked]);
  });
});

test("a sweep's stored runs need not have the new shares", () => {
  const metrics = { "tracking.secondsInRange": 9, "tracking.trackedFraction": 1, "localization.medianError": 2 };
  const runs = [{ seed: 1, settings: {}, outcome: { traceHash: "ab", metrics } }];
  expect(chooseMetrics(runs, undefined, expect.fail)).toEqual(["tracking.trackedFraction", "localization.medianError"]);
});

test("`picket track` says what share its ratios go with", () => {
  // `predictive` waits 0.1 s of the target's 5 s for a heading.
  const folder = scratch({ "n.csv": "id,x,y\n1,0,0\n2,1,0", "t.csv": "t,id,x,y\n0,a,0,0\n5,a,3,0" });
  const track = (...more: string[]) =>
    picket(["track", "--nodes", "n.csv", "--targets", "t.csv", "--range", "6", ...more], folder).stdout;
  expect(track("--out", "out")).toMatch(/predictive +1 +1.000 +98.00%\nrandomized +1 +1.000 +100.00%/);
  expect(readFileSync(join(folder, "out/report.html"), "utf8")).toContain("1.00 × optimum, 98.00% tracked");
  expect(JSON.parse(track("--json")).trackedFraction).toBeCloseTo(0.98);
  expect(JSON.parse(track("--json", "--no-wait")).trackedFraction).toBe(1);
});
