import type { Command } from "commander";
import { Simulation } from "../../sim/simulation.js";
import { type JsonOption, printAnswer, warn } from "../print.js";
import { runWatched } from "../run-watched.js";
import { addScenarioOptions, openScenario, type ScenarioFlags } from "../scenario-options.js";
import { simSummary } from "../sim-summary.js";

async function sim(file: string, options: ScenarioFlags & JsonOption): Promise<void> {
  const { scenario, firmware } = await openScenario(file, options);
  const simulation = new Simulation(scenario, firmware, { warn });
  await runWatched(simulation);
  const result = simulation.result();
  printAnswer(options, result, () => simSummary(result));
}

export function define(command: Command): void {
  addScenarioOptions(command)
    .description("run the firmware on every node of a scenario")
    .addHelpText("after", "\nExample:\n  picket sim scenario.yaml --seed 1 --set tracking.policy=randomized")
    .action(sim);
}
