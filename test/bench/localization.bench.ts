/** Position errors: in a designed network, with simulated errors, at speed, in a real crowd, and on recorded strengths. */
import { parse } from "yaml";
import { packagePath } from "../../base/paths.js";
import { bundledModule } from "../../host/module/bundled.js";
import { loadFirmware } from "../../host/module/load.js";
import { readProblem } from "../../io/design/index.js";
import { loadScenario, makeScenario, type ScenarioDocument } from "../../io/scenario/index.js";
import { designNetwork } from "../../plan/design/index.js";
import { positionAt } from "../../plan/tracking/path.js";
import { scenarioYaml } from "../../report/files/design.js";
import type { Site } from "../../sim/core/site.js";
import type { Localization } from "../../sim/features/localization/index.js";
import type { Scenario } from "../../sim/scenario.js";
import { Simulation } from "../../sim/simulation.js";
import { dataPath, hasDataFor, INTEL_ETH, INTEL_ETH_FILES } from "../support/data.js";
import { target } from "./measure.js";

const SEEDS = [1, 2, 3, 4, 5];
const firmware = loadFirmware(bundledModule("full"), "full");

/** Of the points on the tracks, which in runs this short are all the fixes. */
function rmsError({ tracks }: Localization, site: Site): number {
  const squares = tracks.flatMap(({ id, points }) => {
    const { path } = site.tracks[site.targetIds.indexOf(id)];
    const known = points.filter(([t]) => t >= path[0][0] && t <= path[path.length - 1][0]);
    return known.map(([t, x, y]) => {
      const [trueX, trueY] = positionAt(path, t);
      return (x - trueX) ** 2 + (y - trueY) ** 2;
    });
  });
  return Math.sqrt(squares.reduce((sum, square) => sum + square, 0) / squares.length);
}

/** Prints means over the seeds, and returns the worst. */
function measure(name: string, scenarioFor: (seed: number) => Scenario) {
  const runs = SEEDS.map((seed) => {
    const simulation = new Simulation(scenarioFor(seed), firmware);
    simulation.advance();
    const { tracking, localization } = simulation.result();
    const { medianError, p90Error, medianUncertainty, withinUncertainty, fixes, period } = localization!;
    return {
      median: medianError ?? Infinity,
      p90: p90Error ?? Infinity,
      rms: rmsError(localization!, simulation.world.site),
      uncertainty: medianUncertainty ?? Infinity,
      within: withinUncertainty ?? 0,
      full: tracking.fullFraction,
      fixed: (fixes * period) / tracking.secondsInRange,
    };
  });
  const all = (key: keyof (typeof runs)[0]) => runs.map((run) => run[key]);
  const mean = (key: keyof (typeof runs)[0]) => (all(key).reduce((sum, each) => sum + each) / runs.length).toFixed(3);
  const within = Math.min(...all("within"));
  console.log(
    `${name}: median ${mean("median")} m, 90% within ${mean("p90")} m, rms ${mean("rms")} m, ` +
      `median uncertainty ${mean("uncertainty")} m; share within twice the uncertainty ${mean("within")} ` +
      `(least ${within.toFixed(3)}), of rounds with a fix ${mean("fixed")}, of time with k trackers ${mean("full")}`,
  );
  return { median: Math.max(...all("median")), within, full: Math.min(...all("full")) };
}

for (const example of ["depot", "yard"]) {
  const problem = readProblem(packagePath(`examples/design/${example}.yaml`));
  const design = await designNetwork(problem);
  const document = parse(scenarioYaml({ ...problem, simulation: { noise: 0.3 } }, design, 1)) as ScenarioDocument;
  const worst = measure(`designed ${example}`, (seed) => makeScenario(document, { seed }));
  target(`${example}, least share of time with three trackers`, worst.full, ">=", 0.95);
  target(`${example}, worst median error, m`, worst.median, "<=", 1);
}

const locate = packagePath("examples/locate.yaml");
const measureLocate = (set: string[]) =>
  measure(["locate.yaml", ...set].join(" "), (seed) => loadScenario(locate, { seed, set }));
const speed = (metresPerSecond: number) => `targets.randomWaypoint.speed=${metresPerSecond}`;
const BIASED = ["sensing.bias=0.35", "surveyError=0.5"];
const TRACKERS_ONLY = "localization.readings=0";
const HONEST_SHARE = 0.85;

// Three targets dash between random places at 10 m/s, and so turn sharply about every two seconds.
const dashing = measureLocate([speed(10)]);
target("at 10 m/s, worst median error, m", dashing.median, "<=", 0.7);
target("at 10 m/s, least share within twice the uncertainty", dashing.within, ">=", HONEST_SHARE);

for (const set of [
  [speed(10), ...BIASED],
  [speed(10), TRACKERS_ONLY],
  [speed(10), "sensing.noise=1"],
  [],
  ["sensing.noise=0"],
  ["sensing.noise=1"],
  ["sensing.miss=0.3"],
  ["radio.model=ieee802154", "radio.loss=0.2"],
  [TRACKERS_ONLY],
  BIASED,
  [...BIASED, TRACKERS_ONLY],
  ["sensing.bias=1"],
  ["surveyError=2"],
]) {
  target("least share within twice the uncertainty", measureLocate(set).within, ">=", HONEST_SHARE);
}

// Where it begins to fail.
for (const set of [[speed(20)], [speed(30)], [speed(0.05), ...BIASED], [speed(0.05), ...BIASED, TRACKERS_ONLY]]) {
  measureLocate(set);
}

if (hasDataFor("the ETH walkers", ...INTEL_ETH_FILES)) {
  const crowd = ["firmware=full", "tracking.k=3", "sensing.noise=0.3", "sensing.range=8"];
  measure("ETH walkers, Intel lab", (seed) => makeScenario(INTEL_ETH, { seed, set: crowd }));
}
for (const name of ["straight", "rectangle"]) {
  if (!hasDataFor(`the ${name} walk`, "ble/receivers.csv", `ble/${name}.csv`)) continue;
  for (const gateway of [undefined, "sensor10"]) {
    const sensing = { replay: dataPath(`ble/${name}.csv`), rssiAt1m: -62.6, exponent: 1.29 };
    const document = { nodes: dataPath("ble/receivers.csv"), sensing, tracking: { k: 3 }, gateway };
    const label = `${name}.csv ${gateway ? "with" : "without"} a gateway`;
    const worst = measure(label, (seed) => makeScenario(document, { seed }));
    if (name === "rectangle") target(`${label}, worst median error, m`, worst.median, "<=", 2.6);
  }
}
