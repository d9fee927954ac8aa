import { type Command, Option } from "commander";
import { InputError } from "../../base/errors.js";
import { readOrLibrary, readProblem } from "../../io/design/index.js";
import { Inputs } from "../../io/read/index.js";
import { checkProblem } from "../../plan/design/check.js";
import type { SolveOptions } from "../../plan/design/index.js";
import { gatewayOf } from "../../report/files/design.js";
import { explainOrigin, withDegrees } from "../../report/results/design-degrees.js";
import { costLine, designSummary, geometryWarning } from "../../report/summary/design.js";
import { warn } from "../../report/warnings.js";
import { positiveInteger, positiveNumber, seedNumber } from "../options/values.js";
import { type JsonOption, printAnswer } from "../print.js";
import { solveWatched } from "../threads/design.js";

interface Options extends JsonOption, SolveOptions {
  sets?: string;
  out?: string;
  seed: number;
}

export function define(command: Command): void {
  command
    .description("say which sensors to buy and where to put them, so that every target can be located")
    .argument("[problem]", "routes, times, obstacles and sensor types, as YAML or JSON")
    .option("--sets <file>", "solve an OR-Library set-covering file instead")
    .option("--k <count>", "sensors that must see each place (default: the problem's, or 3)", positiveInteger)
    .addOption(
      new Option("--method <name>", "how to solve").choices(["rounding", "greedy", "exact"]).default("rounding"),
    )
    .option("--seed <n>", "seed of the rounding and the search", seedNumber, 1)
    .option("--time-limit <seconds>", "then give the best plan so far (default: 300 for exact)", positiveNumber)
    .addOption(
      new Option(
        "--out <dir>",
        "write bill.csv, scenario.yaml, design.json, report.html and map.geojson here",
      ).conflicts("sets"),
    )
    .addHelpText(
      "after",
      "\nExample:\n  picket design examples/design/depot.yaml --out depot\n  picket sim depot/scenario.yaml",
    )
    .action((problem: string | undefined, options: Options) => {
      if (problem !== undefined && options.sets === undefined) return designSite(problem, options);
      if (problem === undefined && options.sets !== undefined) return solveSets(options.sets, options);
      throw new InputError("design needs a problem file or --sets FILE, and not both");
    });
}

async function solveSets(file: string, options: Options): Promise<void> {
  const cover = await solveWatched(file, readOrLibrary(file, warn), options);
  const chosen = cover.chosen.map((column) => column + 1);
  printAnswer(options, { ...cover, chosen }, () => `${costLine(cover)}\n${chosen.length} columns: ${chosen.join(" ")}`);
}

async function designSite(file: string, options: Options): Promise<void> {
  const inputs = new Inputs(warn);
  const problem = readProblem(file, inputs, checkProblem);
  const design = await solveWatched(file, problem, options).catch((error) => {
    throw explainOrigin(error, inputs);
  });
  const warning = geometryWarning(design);
  if (warning !== undefined) warn(warning);

  let files: string[] = [];
  if (options.out !== undefined) {
    const { writeDesign } = await import("../../report/results/design.js");
    files = await writeDesign(options.out, file, problem, design, options.seed, inputs);
  }

  const { cost, lowerBound, optimal, stoppedEarly, coverCost, totalCost, k, geometry } = design;
  const sensors = design.sensors.map((sensor) => withDegrees(sensor, inputs));
  const chosen = sensors.map(({ id }) => id);
  const gateway = withDegrees(gatewayOf(design, problem.duration), inputs);
  const solved = { cost, lowerBound, chosen, optimal, stoppedEarly, coverCost, k };
  printAnswer(
    options,
    { ...solved, sensors, gateway, totalCost, geometry, origin: inputs.origin, files },
    () => designSummary({ ...design, sensors }, gateway) + (files.length > 0 ? `\nWrote ${files.join(", ")}.` : ""),
  );
}
