// 200 random nodes in 50 × 50 m, with a sensing range of 10 m, on 802.15.4.
import type { Point } from "../../base/model.js";
import { coverSets } from "../../plan/design/index.js";
import type { SimResult } from "../../sim/result.js";
import { bareFaces, covers, type Disk } from "../assembly/coverage/faces.js";
import { denseField, square } from "../assembly/net/cases.js";
import { mean, overSeeds, run } from "../support/sim.js";
import { target } from "./measure.js";

const FIELD = denseField(200, 50);
const SEEDS = 10;
/** The optimum takes far longer than a run. */
const SEEDS_SOLVED = 3;
/** What docs/sleep.md promises. */
const CLOSING_SECONDS = 96;

const awakeIn = ({ nodes }: SimResult) => nodes.filter(({ awake }) => awake);

/** Covers a set of points at least cost, adds a point from each face that is left bare, and goes on until none is. */
async function fewestThatCover(disks: Disk[]): Promise<number> {
  const points = Array.from({ length: 121 }, (_, i): Point => [
    0.01 + 4.998 * (i % 11),
    0.01 + 4.998 * Math.floor(i / 11),
  ]);
  let bound = 0;
  for (;;) {
    const rows = points.map((point) => disks.flatMap((disk, i) => (covers(disk, point) ? i : [])));
    const problem = { costs: disks.map(() => 1), rows: rows.filter(({ length }) => length > 0) };
    let cover = await coverSets(problem, { k: 1 });
    if (cover.cost > bound && !cover.optimal) cover = await coverSets(problem, { k: 1, method: "exact" });
    if (cover.stoppedEarly) throw new Error("the optimum was not proved in time");
    bound = cover.cost;
    const bare = bareFaces(
      cover.chosen.map((i) => disks[i]),
      disks,
      square(50),
    );
    if (bare.length === 0) return bound;
    points.push(...bare);
  }
}

const settled = overSeeds(SEEDS, (seed) => run({ ...FIELD, seed }));
console.log(`awake at 300 s: ${settled.map((result) => awakeIn(result).length).join(", ")}`);
target("awake at 300 s, mean", mean(settled.map((result) => awakeIn(result).length)), "<=", 19);
target("covered, least", Math.min(...settled.map(({ coverage }) => coverage!.coveredFraction)), ">=", 0.995);

const closings = settled.map((result, i) => {
  const faults = [{ at: 300, kill: awakeIn(result)[0].id }];
  return run({ ...FIELD, seed: i + 1, duration: 300 + 2 * CLOSING_SECONDS, faults }).coverage!.longestGap;
});
console.log(`a killed node's hole is closed after ${closings.map((seconds) => seconds.toFixed(0)).join(", ")} s`);
target("seconds to close a hole, most", Math.max(...closings), "<=", CLOSING_SECONDS);

for (const joules of [10, 50]) {
  // A sensor that is never off draws 9 mW, so this is how long it could last even with no radio.
  const sensorSeconds = joules / 0.009;
  const lifetime = (sleep: boolean): number =>
    run({ ...FIELD, coverage: { ...FIELD.coverage, sleep }, battery: { joules }, duration: 15 * sensorSeconds })
      .coverage!.lifetime!;
  const [sleeping, awake] = [lifetime(true), lifetime(false)];
  console.log(`${joules} J: above 90% for ${sleeping.toFixed(0)} s, and for ${awake.toFixed(0)} s with all awake`);
  target("over all awake", sleeping / awake, ">=", 5);
  target("over a sensor with no radio", sleeping / sensorSeconds, ">=", 5);
}

for (const joules of [10, 50]) {
  const site = { ...FIELD, board: "microbit", battery: { joules } };
  // A board that is always awake draws about 10 mW. A life that outlasts the run counts as the run.
  const lifetime = (sleep: boolean, duration: number): number =>
    run({ ...site, coverage: { ...FIELD.coverage, sleep }, duration }).coverage!.lifetime ?? duration;
  const [sleeping, awake] = [lifetime(true, 600 * joules), lifetime(false, 120 * joules)];
  console.log(`microbit, ${joules} J: ${sleeping.toFixed(0)} s, and ${awake.toFixed(0)} s with all awake`);
  target("over all awake", sleeping / awake, ">=", 4);
}

for (const [i, result] of settled.slice(0, SEEDS_SOLVED).entries()) {
  const fewest = await fewestThatCover(result.nodes.map(({ x, y }) => ({ x, y, range: 10 })));
  const { length } = awakeIn(result);
  console.log(`seed ${i + 1}: ${length} awake, ${(length / fewest).toFixed(2)} times the optimal ${fewest}`);
}
