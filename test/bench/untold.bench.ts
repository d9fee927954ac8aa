/** Tracking by nodes that are told nothing true of their sensors: against the clean run, and where it breaks. */
import { makeScenario, type ScenarioDocument } from "../../io/scenario/index.js";
import { simulate } from "../../sim/simulation.js";
import { hasDataFor, INTEL_ETH, INTEL_ETH_FILES } from "../support/data.js";
import { profile } from "../support/sim.js";
import { target } from "./measure.js";

const SEEDS = [1, 2, 3, 4, 5];
const tracker = profile("tracker");

const GRID: ScenarioDocument = {
  firmware: "tracker",
  duration: 120,
  nodes: { grid: { count: 49, spacing: 5 } },
  targets: { randomWaypoint: { count: 12, speed: [0.8, 1.6] } },
  sensing: { range: 6, period: 0.1 },
};

function measure(name: string, site: ScenarioDocument, ...set: string[]) {
  const runs = SEEDS.map((seed) => simulate(makeScenario(site, { seed, set }), tracker).tracking);
  const span = (figure: (run: (typeof runs)[0]) => number, digits: number) =>
    [Math.min(...runs.map(figure)), Math.max(...runs.map(figure))].map((value) => value.toFixed(digits)).join(" to ");
  console.log(
    `${[name, ...set].join(" ")}: ${span((run) => run.assignments / run.optimal, 2)} times the optimum, ` +
      `${span((run) => 100 * run.trackedFraction, 1)}% tracked, ${span((run) => 100 * run.duplicateFraction, 1)}% by too many`,
  );
  return runs;
}

function againstClean(name: string, site: ScenarioDocument, ...told: string[]): void {
  const clean = measure(name, site, ...told);
  for (const set of [
    ["sensing.miss=0.1"],
    ["sensing.miss=0.3"],
    ["sensing.noise=0.5"],
    ["sensing.miss=0.3", "sensing.noise=0.5"],
  ]) {
    const runs = measure(name, site, ...told, ...set);
    const more = runs.map(({ assignments }, i) => assignments / clean[i].assignments);
    const lost = runs.map(({ trackedFraction }, i) => 100 * (clean[i].trackedFraction - trackedFraction));
    target("handovers over the clean run's, worst seed", Math.max(...more), "<=", 1.25);
    target("points of tracking lost, worst seed", Math.max(...lost), "<=", 3);
  }
}

againstClean("grid", GRID, "sensing.assume={miss: 0, noise: 0}");
if (hasDataFor("the ETH walkers", ...INTEL_ETH_FILES)) againstClean("intel-eth", INTEL_ETH);

const shadowed = measure("grid", GRID, "radio={model: ieee802154, txPower: -26, shadowing: 8}");
target("duplicates, worst seed", Math.max(...shadowed.map((run) => run.duplicateFraction)), "<=", 0.05);
measure("grid", GRID, "sensing.bias=0.35", "surveyError=0.5");
measure("grid", GRID, "sensing.noise=2", "sensing.miss=0.5");
measure("grid", GRID, "sensing.miss=0.8");
measure("grid", GRID, "targets.randomWaypoint.speed=10", "duration=60");
measure("grid", GRID, "targets.randomWaypoint.speed=30", "duration=60");
measure("grid", GRID, "targets.randomWaypoint.count=200", "duration=30");
