import type { Command } from "commander";
import type { SimResult } from "../../sim/result.js";
import { Simulation } from "../../sim/simulation.js";
import { addRunOutOptions, type RunOutOptions } from "../out-option.js";
import { figure, type JsonOption, printAnswer, warn } from "../print.js";
import { Progress } from "../progress.js";
import { runWatched } from "../run-watched.js";
import { addScenarioOptions, openScenario, type ScenarioFlags } from "../scenario-options.js";
import { simSummary } from "../sim-summary.js";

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

async function sim(file: string, options: ScenarioFlags & RunOutOptions & JsonOption): Promise<void> {
  const { scenario, firmware, inputs } = await openScenario(file, options);
  const simulation = new Simulation(scenario, firmware, { warn });
  const run = (): Promise<SimResult> => runWithProgress(simulation);
  const { out, trace } = options;
  let result: SimResult;
  if (out === undefined) {
    result = await run();
  } else {
    const { writeRun } = await import("../out/run.js");
    result = await writeRun({ out, trace, command: "sim", world: simulation.world, coordinates: inputs }, run);
  }
  printAnswer(options, result, () => simSummary(result));
}

export function define(command: Command): void {
  addRunOutOptions(addScenarioOptions(command))
    .description("run the firmware on every node of a scenario")
    .addHelpText(
      "after",
      "\nExample:\n  picket sim scenario.yaml --seed 1 --set tracking.policy=randomized --out results",
    )
    .action(sim);
}
