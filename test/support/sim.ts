import { ActionKind, type NodeEvent, type NodeRuntime } from "../../host/abi/abi.js";
import { bundledModule, type Profile } from "../../host/module/bundled.js";
import { type Firmware, loadFirmware } from "../../host/module/load.js";
import { makeScenario, type ScenarioDocument } from "../../io/scenario/index.js";
import { Simulation, type SimulationOptions } from "../../sim/simulation.js";

const loaded = new Map<string, Firmware>();

export function profile(name: string): Firmware {
  if (!loaded.has(name)) loaded.set(name, loadFirmware(bundledModule(name as Profile), name));
  return loaded.get(name)!;
}

/** A simulation that has not yet started, with seed 1 unless the scenario has its own. */
export function prepare(document: ScenarioDocument, options?: SimulationOptions): Simulation {
  const scenario = makeScenario({ seed: 1, ...document });
  return new Simulation(scenario, profile(scenario.firmware), options);
}

export function run(document: ScenarioDocument, options?: SimulationOptions) {
  const simulation = prepare(document, options);
  simulation.advance();
  return simulation.result();
}

type Actions = Record<keyof typeof ActionKind, (a?: number, b?: number, data?: Uint8Array) => void>;

/** Puts a script in place of every node's firmware, to test the world alone. */
export function scripted(script: (id: string, event: NodeEvent, act: Actions) => void): SimulationOptions {
  return {
    wrapRuntime: (id): NodeRuntime => ({
      reset() {},
      deliver(event, sink) {
        const actions = Object.entries(ActionKind).map(([name, kind]) => [
          name,
          (a = 0, b = 0, data = new Uint8Array()) => sink(kind, a, b, data),
        ]);
        script(id, event, Object.fromEntries(actions));
      },
    }),
  };
}

export const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** `count` results, for seeds from 1. */
export const overSeeds = <T>(count: number, make: (seed: number) => T) =>
  Array.from({ length: count }, (_, i) => make(i + 1));
