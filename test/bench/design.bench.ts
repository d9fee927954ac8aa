/** The three methods and the paper's union of roundings on OR-Library files, against their known optima. */
import { existsSync, readFileSync } from "node:fs";
import { packagePath } from "../../base/paths.js";
import { Random } from "../../base/random.js";
import { readOrLibrary } from "../../io/design/index.js";
import { roundAtRandom } from "../../plan/design/cover/construct.js";
import { loadHighs, solveInteger, solveRelaxation } from "../../plan/design/cover/highs.js";
import { Incumbent } from "../../plan/design/cover/incumbent.js";
import { costOf, instanceOf, type Instance } from "../../plan/design/cover/instance.js";
import { Selection } from "../../plan/design/cover/selection.js";
import { coverSets, type SetProblem } from "../../plan/design/index.js";
import { cpuSeconds, target, timed } from "./measure.js";

const folder = packagePath("../shared/data/setcover");
const highs = await loadHighs();

function plainInstance({ costs, rows }: SetProblem, k: number): Instance {
  const sorted = rows.map((row) => Int32Array.from(row).sort());
  return instanceOf(Float64Array.from(costs), sorted, k);
}

/** The union of ln(rows) roundings, and of more if that is not yet a cover. */
function paperUnion(instance: Instance): number {
  const { shares } = solveRelaxation(highs, instance, new Incumbent(instance));
  const random = new Random(1);
  const union = new Selection(instance);
  for (let round = 0; round < Math.log(instance.rows.length) || !union.isCover; round++) {
    for (const column of roundAtRandom(shares, random)) union.set(column, true);
  }
  return costOf(instance, union.chosen.items);
}

if (existsSync(folder)) {
  const excess: Record<string, number[]> = { union: [], greedy: [], rounding: [], exact: [] };
  for (const line of readFileSync(`${folder}/optima.csv`, "utf8").trim().split("\n").slice(1)) {
    const [name, k, optimum] = line.split(",");
    const problem = readOrLibrary(`${folder}/${name}.txt`);
    const costs: Record<string, number> = { union: paperUnion(plainInstance(problem, Number(k))) };
    for (const method of ["greedy", "rounding", "exact"] as const) {
      costs[method] = (await coverSets(problem, { k: Number(k), method })).cost;
    }
    for (const method in costs) excess[method].push(100 * (costs[method] / Number(optimum) - 1));
    console.log(`${name} k=${k} optimum ${optimum}`, costs);
  }
  const mean = (values: number[]) => values.reduce((a, b) => a + b) / values.length;
  for (const [method, values] of Object.entries(excess)) {
    console.log(`${method}: mean ${mean(values).toFixed(2)}% over, worst ${Math.max(...values).toFixed(2)}%`);
  }
  target("rounding, mean % over the optimum", mean(excess.rounding), "<=", 1);
  target("rounding, worst % over the optimum", Math.max(...excess.rounding), "<=", 3);
  target("exact, worst % from the optimum", Math.max(...excess.exact.map(Math.abs)), "<=", 0);

  const problem = readOrLibrary(`${folder}/scpa1.txt`);
  const start = cpuSeconds();
  await coverSets(problem, { k: 3 });
  const rounding = cpuSeconds() - start;
  const instance = plainInstance(problem, 3);
  const proof = timed(() => solveInteger(highs, instance, new Incumbent(instance), 3600));
  console.log(`scpa1 k=3: rounding ${rounding.toFixed(2)} s, HiGHS alone ${proof.seconds.toFixed(2)} s`);
  target("rounding's time over HiGHS's proof", proof.value.optimal ? rounding / proof.seconds : NaN, "<=", 0.2);
} else console.log(`skipped: ${folder} is absent`);
