import type { Command } from "commander";
import { emulatedPlatform } from "../../io/scenario/images.js";
import { Progress } from "../../report/progress.js";
import { simSummary } from "../../report/summary/run.js";
import { figure } from "../../report/text.js";
import { warn } from "../../report/warnings.js";
import type { SimResult } from "../../sim/result.js";
import { Simulation } from "../../sim/simulation.js";
import { runWatched } from "../../sweep/run-watched.js";
import { addRunOutOptions, type RunOutOptions } from "../options/out.js";
import { addScenarioOptions, openScenario, type ScenarioFlags } from "../options/scenario.js";
import { type JsonOption, printAnswer } from "../print.js";

interface Options extends ScenarioFlags, RunOutOptions, JsonOption {
  images?: boolean;
  wasm3?: string;
}

async function runWithProgress(simulation: Simulation): Promise<SimResult> {
  const { queue, site } = simulation.world;
  const progress = new Progress();
  try {
    await runWatched(simulation, (share) =>
      progress.show(share, `${figure(queue.seconds)} of ${figure(site.duration)} s simulated`),
    );
  } finally {
    progress.clear();
  }
  return simulation.result();
}

async function sim(file: string, options: Options): Promise<void> {
  const { scenario, firmware, inputs } = await openScenario(file, options);
  const platform = options.images ? await emulatedPlatform(scenario, firmware, options.wasm3) : undefined;
  const simulation = new Simulation(scenario, firmware, { warn, platform });
  const run = (): Promise<SimResult> => runWithProgress(simulation);
  const { out, trace } = options;
  let result: SimResult;
  if (out === undefined) {
    result = await run();
  } else {
    const { writeRun } = await import("../../report/results/run.js");
    result = await writeRun({ out, trace, command: "sim", world: simulation.world, coordinates: inputs }, run);
  }
  printAnswer(options, result, () => simSummary(result));
}

export function define(command: Command): void {
  addRunOutOptions(addScenarioOptions(command))
    .description("run the firmware on every node of a scenario")
    .option("--images", "run the images that flash writes, on emulated chips; the scenario must name a board")
    .option("--wasm3 <dir>", "with --images: your copy of wasm3's sources")
    .addHelpText(
      "after",
      "\nExample:\n  picket sim scenario.yaml --seed 1 --set tracking.policy=randomized --out results",
    )
    .action(sim);
}
