import { makeScenario } from "../../io/scenario/index.js";
import { comparePolicies } from "../../plan/tracking/index.js";
import { simulate } from "../../sim/simulation.js";
import { hasDataFor, INTEL_ETH, INTEL_ETH_FILES } from "../support/data.js";
import { flower, harmonic, upTo } from "../support/flower.js";
import { contentionCurve, distanceCurve } from "../support/ns3-curves.js";
import { comparisonOn, filesOf, ratiosOf, REAL_WALKERS } from "../support/real-walkers.js";
import { mean, overSeeds, profile, run } from "../support/sim.js";
import { target } from "./measure.js";

const tracker = profile("tracker");
target("tracker, bytes of WASM", tracker.bytes.length, "<=", 10_240);
target("tracker, bytes of memory", tracker.memoryBytes, "<=", 4096);

const { nodes, regions, path } = flower(16);
for (const swings of [100, 1000]) {
  const tracks = [
    {
      id: "t",
      path: path(
        upTo(swings).map((i) => (i % 2) * 8),
        [0.05, 0],
      ),
    },
  ];
  const cost = (policy: "predictive" | "nearest", seed: number): number =>
    comparePolicies(regions, tracks, { policies: [policy], seed, awaitHeading: true }).policies[policy]?.assignments ??
    NaN;
  const predictive = mean(overSeeds(50, (seed) => cost("predictive", seed)));
  console.log(`flower, ${swings} swings: nearest ${cost("nearest", 1)}`);
  target("predictive", predictive, "<=", 2 * harmonic(16) + 1);
}
const hostile = {
  firmware: "tracker",
  radio: { model: "ideal" },
  nodes,
  targets: [{ id: "t", path: path(upTo(15)) }],
  sensing: { range: 1, period: 0.25 },
  tracking: { policy: "randomized" },
} as const;
const byRadio = mean(overSeeds(1000, (seed) => run({ ...hostile, seed } as never).tracking.assignments));
console.log(`flower, randomized over the ideal radio: ${byRadio.toFixed(3)}; H(16) is ${harmonic(16).toFixed(3)}`);

for (const [name, walk] of Object.entries(REAL_WALKERS)) {
  if (!hasDataFor(name, ...filesOf(walk))) continue;
  const comparisons = overSeeds(5, (seed) => comparisonOn(walk, { seed }));
  const runs = comparisons.map(ratiosOf);
  const ratio = (policy: string): number => mean(runs.map((ratios) => ratios[policy]));
  console.log(
    `${name}: ${Object.keys(runs[0])
      .map((policy) => `${policy} ${ratio(policy).toFixed(2)}`)
      .join(", ")}`,
  );
  const tracked = mean(comparisons.map(({ policies }) => policies.predictive!.trackedFraction));
  const hasty = overSeeds(5, (seed) =>
    ratiosOf(comparisonOn(walk, { seed, policies: ["predictive"], awaitHeading: false })),
  );
  const hastyRatio = mean(hasty.map(({ predictive }) => predictive));
  console.log(
    `predictive tracks ${tracked.toFixed(4)} of the time, and with --no-wait all of it, at ${hastyRatio.toFixed(3)}`,
  );
  target(
    "predictive, worst seed",
    Math.max(...runs.map(({ predictive }) => predictive)),
    "<=",
    Math.min(1.1, ratio("nearest")),
  );
}

if (hasDataFor("intel-eth", ...INTEL_ETH_FILES)) {
  const intel = (...set: string[]) => simulate(makeScenario(INTEL_ETH, { set }), tracker).tracking;
  const { trackedFraction, duplicateFraction, assignments, optimal } = intel();
  target("intel-eth, tracked", trackedFraction, ">=", 0.95);
  target("intel-eth, duplicate", duplicateFraction, "<=", 0.03);
  target(`intel-eth, ${assignments} assignments over the optimal ${optimal}`, assignments / optimal, "<=", 1.35);
  target("intel-eth, 20% lost, tracked", intel("radio={model: disk, range: 30, loss: 0.2}").trackedFraction, ">=", 0.9);
}

for (const [name, curve] of Object.entries({ distance: distanceCurve, contention: contentionCurve })) {
  const gap = Math.max(...curve().map(({ ns3, ours }) => Math.abs(ns3 - ours)));
  target(`largest gap from ns-3 over ${name}`, gap, "<=", 0.03);
}
