import { beforeAll, describe, expect, it } from "vitest";
import type { Firmware } from "../../host/module/load.js";
import { makeScenario, type ScenarioDocument } from "../../io/scenario/index.js";
import { Simulation } from "../../sim/simulation.js";
import { prepare } from "../support/sim.js";
import { fullWithCheckedClock } from "./checked-clock.js";

type Part = Partial<ScenarioDocument>;

/** Five turns of the clock. */
const SECONDS = 21_500;
/** Several times what any of these runs takes, so that a node which never rests fails and does not hang. */
const MOST_EVENTS = 1_000_000;

const slowLora = (preamble: number, dutyCycle: number): Part["radio"] => {
  return { model: "lora", spreadingFactor: 12, bandwidth: 62_500, codingRate: 8, preamble, dutyCycle };
};
const grid = (count: number): ScenarioDocument["nodes"] => ({ grid: { count, spacing: 5 } });

const MISSIONS: Record<string, Part> = {
  "coverage with a gateway": { gateway: "1", coverage: {} },
  "coverage alone": { coverage: {} },
  "a barrier that 24 nodes plan": { nodes: grid(24), barrier: { circle: [0, 0, 20], pace: 100, wait: 3000 } },
  "a barrier by orders": { nodes: grid(25), gateway: "1", barrier: { circle: [0, 0, 20], pace: 100 } },
};

const LINKS: Record<string, Part> = {
  "SF12 with its duty cycle": { radio: slowLora(16, 0.01) },
  "SF12 with windows": { radio: slowLora(16, 1) },
  "the longest preamble, always listening": { radio: slowLora(64, 1), network: { lowPower: false } },
  "the longest preamble, with windows": { radio: slowLora(64, 0.01), network: { lowPower: true } },
  "the longest periods": {
    radio: slowLora(64, 1),
    network: { listenInterval: 60, beaconPeriod: 120, heartbeat: 1800 },
  },
};

let checked: Firmware;
beforeAll(async () => {
  checked = await fullWithCheckedClock();
});

function runChecked(part: Part): void {
  const scenario = makeScenario({
    seed: 1,
    duration: SECONDS,
    nodes: grid(6),
    sensing: { range: 10, period: 60 },
    battery: { joules: 1e6 },
    clock: { driftPpm: 100 },
    faults: [
      { at: 6000, reboot: "2" },
      { at: 9000, kill: "3" },
      { at: 12_000, kill: "1" },
    ],
    ...part,
  });
  if (scenario.gateway) scenario.network.updates = [1000, 5000].map((at) => ({ at, heartbeat: 1800 }));
  const simulation = new Simulation(scenario, checked);
  const { world } = simulation;
  world.watch({
    finished({ spec }) {
      if (world.events > MOST_EVENTS) throw new Error(`node ${spec.id} never rests, at ${world.queue.seconds} s`);
    },
  });
  simulation.advance();
}

describe.each(Object.entries(LINKS))("on %s", (_link, link) => {
  it.each(Object.entries(MISSIONS))("no deadline wraps in %s", (_mission, mission) => {
    expect(() => runChecked({ ...link, ...mission })).not.toThrow();
  });
});

it("refuses a wait that the nodes could not count down", () => {
  const waiting = (days: number) => () =>
    prepare({ duration: 1, nodes: grid(4), barrier: { circle: [0, 0, 9], wait: days * 86_400 } });
  expect(waiting(3)).not.toThrow();
  expect(waiting(60)).toThrow(/barrier.wait.*at most \d+ s.*barrier.pace/);
});
