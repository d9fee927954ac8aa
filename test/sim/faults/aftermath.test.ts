import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { packagePath } from "../../../base/paths.js";
import { type Firmware, loadFirmware } from "../../../host/module/load.js";
import { makeScenario, type ScenarioDocument } from "../../../io/scenario/index.js";
import { chanceOfHeads, chanceOfLosses } from "../../../sim/faults/chance.js";
import { Aftermath, twinOf } from "../../../sim/faults/checkers/aftermath.js";
import { Trial, trialDuration } from "../../../sim/faults/trial.js";
import { Simulation } from "../../../sim/simulation.js";
import { profile } from "../../support/sim.js";
import { broken, listensAfterReboot, losesReportsAfterReboot } from "./broken.js";

const full = profile("full");
const SITE: ScenarioDocument = {
  seed: 1,
  nodes: { grid: { count: 9, spacing: 60 } },
  gateway: "1",
  network: { beaconPeriod: 6, heartbeat: 3 },
  faults: ["1", "5"].map((reboot) => ({ at: 30, reboot })),
};

function scenarioOf(document: ScenarioDocument) {
  return makeScenario({ duration: trialDuration(makeScenario(document)), ...document });
}

const verdictOf = (document: ScenarioDocument, firmware: Firmware) => new Trial(scenarioOf(document), firmware).judge();

describe("the aftermath checker", () => {
  it("passes the sound module", async () => {
    expect(await verdictOf(SITE, full)).toMatchObject({ compared: true, violation: undefined });
  });

  it.each([
    ["whose radio stays on", listensAfterReboot, /radios .* were on for 1\d\.\d% of the time, against/],
    ["that goes on losing reports", losesReportsAfterReboot, /50.0% of 96 reports arrived, against 100.0%/],
  ])("catches a module %s, which passes without the faults", async (_name, defect, message) => {
    const firmware = broken(full, defect);
    const { violation } = await verdictOf(SITE, firmware);
    expect(violation).toMatchObject({ checker: "aftermath", message: expect.stringMatching(message) });
    expect((await verdictOf({ ...SITE, faults: [] }, firmware)).violation).toBeUndefined();
  });

  it("catches the first release's module, which stays collapsed after an outage of the gateway", () => {
    const released = loadFirmware(readFileSync(packagePath("test/release/v1/made/full.wasm")), "released");
    const scenario = scenarioOf({
      seed: 1,
      nodes: { random: { count: 60, width: 25, height: 25 } },
      targets: { randomWaypoint: { count: 3 } },
      coverage: {},
      gateway: "1",
      network: { beaconPeriod: 12, heartbeat: 30 },
      faults: [
        { at: 30, kill: "1" },
        { at: 200, reboot: "1" },
      ],
    });
    // Outside a trial, whose tracking checker would end the run first.
    const measure = (simulation: Simulation): Aftermath => {
      const aftermath = new Aftermath(simulation.world, simulation.link, scenario);
      simulation.advance();
      return aftermath;
    };
    const faulty = new Simulation(scenario, released);
    const [own, twins] = [measure(faulty), measure(new Simulation(twinOf(faulty.world), released))];
    expect(() => own.compareWith(twins)).toThrow(/without the faults/);
  });

  it("gives the twin the deaths that lasted, and nothing else", () => {
    const faults = [...SITE.faults!, { at: 10, kill: "5" }, { at: 20, kill: "9" }, { at: 5, until: 9, loss: 1 }];
    const simulation = new Simulation(makeScenario({ ...SITE, duration: 40, faults }), full);
    simulation.advance();
    expect(twinOf(simulation.world).faults).toEqual([{ at: 20, kill: "9" }]);
  });

  it("is not applied to a run that is too short, or in which a battery runs flat after the faults", async () => {
    expect(await verdictOf({ ...SITE, duration: 60 }, full)).toMatchObject({ compared: false });
    // Its sensor alone draws 9 mW.
    const nodes = [
      { id: "1", x: 0, y: 0 },
      { id: "5", x: 9, y: 0, joules: 0.6 },
    ];
    expect(await verdictOf({ ...SITE, nodes }, full)).toMatchObject({ compared: false, violation: undefined });
  });
});

describe("the chance of luck", () => {
  it("is a binomial tail for the sign test", () => {
    expect(chanceOfHeads(8, 10)).toBeCloseTo((45 + 10 + 1) / 1024, 12);
    expect(chanceOfHeads(0, 0)).toBe(1);
  });

  it("is a hypergeometric tail for losses", () => {
    // Of the 70 ways to choose 4 of 8, 16 have three on one side, and 1 has four.
    expect(chanceOfLosses({ made: 4, lost: 3 }, { made: 4, lost: 1 })).toBeCloseTo(17 / 70, 12);
    expect(chanceOfLosses({ made: 1, lost: 1 }, { made: 1, lost: 0 })).toBeCloseTo(0.5, 12);
  });
});
