// How well nodes form and mend a barrier over a lossy radio. Times are simulated seconds.
import { movementRecords } from "../../host/records/movement.js";
import type { ScenarioDocument } from "../../io/scenario/index.js";
import { planBarrier } from "../../plan/barrier/index.js";
import {
  chain,
  CIRCLE,
  diameter,
  overOptimum,
  ring,
  type Robot,
  scatter,
  storm,
  STORM_ENDS,
  survivors,
  unevenness,
} from "../assembly/movement/trials.js";
import { awaitsSlice } from "../assembly/slices.js";
import { overSeeds, prepare, run } from "../support/sim.js";
import { target } from "./measure.js";
import { atRest, withAdvisedRange, withFixes } from "./slip.js";

const SEEDS = 100;
const STORMS = 500;
const EVEN_METRES = 0.01;

const count = (passes: boolean[]) => passes.filter(Boolean).length;

function spread(values: number[], digits = 3): string {
  const sorted = values.toSorted((a, b) => a - b);
  return `median ${sorted[sorted.length >> 1].toPrecision(digits)}, most ${sorted.at(-1)!.toPrecision(digits)}`;
}

function formAndMend(name: string, robots: number, range: number, radio?: ScenarioDocument["radio"]): void {
  const killAt = 200;
  const trials = overSeeds(SEEDS, (seed) => {
    const nodes = scatter(seed, robots, range);
    const more = radio && { radio };
    const formed = run(ring(seed, nodes, range, { ...more, duration: killAt }));
    const dead = String(1 + (seed % robots));
    const mended = run(ring(seed, nodes, range, { ...more, duration: 300, faults: [{ at: killAt, kill: dead }] }));
    const further = mended.nodes.map(({ moved }, i) => moved - formed.nodes[i].moved);
    const least = planBarrier(
      formed.nodes.filter(({ id }) => id !== dead),
      CIRCLE,
    ).cost;
    return { nodes, formed, mended, ratio: overOptimum(nodes, formed), mendRatio: Math.max(...further) / least };
  });
  console.log(`\n${name}: hops across, ${spread(trials.map(({ nodes }) => diameter(nodes, range)))}`);
  console.log(`seconds to agree: ${spread(trials.map(({ formed }) => formed.barrier!.agreedAt ?? Infinity))}`);
  console.log(
    `longest drive over the optimum: ${spread(
      trials.map(({ ratio }) => ratio),
      5,
    )}`,
  );
  const again = trials.map(({ mended }) => (mended.barrier!.agreedAt ?? Infinity) - killAt);
  console.log(`seconds from a death to the next plan: ${spread(again)}`);
  console.log(
    `longest mending drive over the optimum: ${spread(
      trials.map(({ mendRatio }) => mendRatio),
      5,
    )}`,
  );
  const formed = trials.map((trial) => trial.ratio <= 1.01 && unevenness(trial.formed) < EVEN_METRES);
  target("seeds that form the circle within 1.01 of the optimum", count(formed), ">=", 99);
  const mended = trials.map(
    (trial) => survivors(trial.mended).length === robots - 1 && unevenness(trial.mended) < EVEN_METRES,
  );
  target("seeds whose survivors are evenly spaced", count(mended), ">=", 99);
}

function chains(robots: number): void {
  const results = overSeeds(SEEDS, (seed) => run(ring(seed, chain(seed, robots, 5), 5)).barrier!);
  console.log(`\n${robots} nodes in a chain, which drive out of each other's range`);
  console.log(`seconds to agree: ${spread(results.map(({ agreedAt }) => agreedAt ?? Infinity))}`);
  target("seeds with one plan only", count(results.map(({ plans, agreed }) => agreed && plans === 1)), ">=", 99);
}

function storms(): void {
  const results = overSeeds(STORMS, (seed) => run(storm(seed)));
  const calm = results.map(({ barrier }) => Math.max(0, (barrier!.agreedAt ?? Infinity) - STORM_ENDS));
  console.log(`\nstorms of faults: seconds from their end to one plan: ${spread(calm)}`);
  const sound = results.map((result) => result.barrier!.agreed && unevenness(result) < EVEN_METRES);
  target("storms that end in one even circle", count(sound), ">=", STORMS);
}

/** Of a node's first solve. */
function slices(nodes: Robot[], minimize: "max" | "sum"): number {
  const simulation = prepare(ring(1, nodes, 200, { duration: 40, barrier: { ...CIRCLE, minimize } }));
  let [timers, planned] = [1, false];
  simulation.world.watch({
    action: ({ index }, kind, delayUs) => void (index === 0 && !planned && awaitsSlice(kind, delayUs) && timers++),
    report: ({ index }, tag) => void (planned ||= index === 0 && tag === movementRecords.reports.plan.tag),
  });
  simulation.advance();
  return planned ? timers : Infinity;
}

function exactWheels(): void {
  for (const robots of [8, 12, 24]) {
    for (const minimize of ["max", "sum"] as const) {
      const counts = overSeeds(20, (seed) => slices(scatter(seed, robots, 200), minimize));
      console.log(`slices in a solve of ${robots} nodes for the ${minimize}: ${spread(counts)}`);
    }
  }
  formAndMend("12 nodes, one hop", 12, 150);
  formAndMend("12 nodes, several hops", 12, 35);
  formAndMend("24 nodes, several hops", 24, 25);
  formAndMend("24 nodes, 802.15.4 with collisions", 24, 100, { model: "ieee802154", loss: 0.2 });
  chains(12);
  chains(24);
  storms();
}

// `npx tsx test/bench/movement.bench.ts fixes` runs one part.
const PARTS = { exact: exactWheels, fixes: withFixes, rest: atRest, advice: withAdvisedRange };
const asked = process.argv.slice(2);
for (const [name, part] of Object.entries(PARTS)) if (asked.length === 0 || asked.includes(name)) part();
