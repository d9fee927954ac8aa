import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { makeScenario, type ScenarioDocument } from "../../io/scenario/index.js";
import { metresBetween } from "../../plan/collection-tree.js";
import { deploymentOf } from "../../sim/deployment.js";
import { Trial } from "../../sim/faults/trial.js";
import { drawScenario, SEARCH_FEATURES } from "../../sweep/faults/draw.js";
import { documentFor } from "../../sweep/faults/scenario.js";
import { assemble, ENTRY } from "../boards/probe.js";
import { broken, trapsOnSent } from "../sim/faults/broken.js";
import { picket, scratch } from "../support/cli.js";
import { overSeeds, profile } from "../support/sim.js";

const SEEDS = 300;

describe("picket faults", () => {
  it(`finds no violation in ${SEEDS} seeds`, () => {
    const { status, stdout, stderr } = picket(["faults", "--seeds", `1..${SEEDS}`, "--jobs", "1", "--json"]);
    const { seeds, failures, recovery, compared } = JSON.parse(stdout);
    expect(failures).toEqual([]);
    expect([status, seeds], stderr).toEqual([0, SEEDS]);
    expect(compared).toBeGreaterThan(30);
    for (const goal of ["tracking", "coverage", "barrier", "gateway"]) {
      expect(recovery[goal].seeds, goal).toBeGreaterThan(30);
      // Otherwise the faults never upset it.
      expect(recovery[goal].seconds, goal).toBeGreaterThan(0);
    }
  });

  it.each([
    ["groups that knew of different deaths met and parted for ever", 520],
    ["costs climbed while a link to the gateway stayed broken", 1001],
    ["two holders both waited for a successor", 4689],
  ])("passes the plain seed in which %s", async (_fault, seed) => {
    const trial = new Trial(makeScenario(documentFor(seed, SEARCH_FEATURES, false)), profile("full"));
    expect((await trial.judge()).violation).toBeUndefined();
  });

  it("prints each seed that fails, and writes a scenario that replays it", () => {
    const folder = scratch({ "broken.wasm": broken(profile("tracker"), trapsOnSent).bytes });
    const options = ["--firmware", "broken.wasm", "--features", "tracking", "--jobs", "2", "--out", "found"];
    const { status, stdout } = picket(["faults", "--seeds", "1..4", ...options], folder);
    expect(status).toBe(1);
    const [, seed, where] = /^seed (\d+): trap, .* (on node \S+ at \S+ s)/.exec(stdout)!;
    expect(readdirSync(join(folder, "found"))).toContain(`seed-${seed}.yaml`);
    const again = picket(["sim", `found/seed-${seed}.yaml`], folder);
    expect(again.status).toBe(1);
    expect(again.stderr).toContain(where);
  });

  it("refuses a module that does not fit the board of a seed", () => {
    const folder = scratch({ "large.wasm": assemble(`(func ${ENTRY})`, "large", 15_000).bytes });
    const seed = 1 + overSeeds(SEEDS, (one) => drawScenario(one).board).indexOf("microbit");
    expect(picket(["faults", "--seeds", String(seed), "--firmware", "large.wasm"], folder)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/does not fit microbit.*leave board out of --features/),
    });
  });

  it.each([
    [["--seeds", "9..3"], /A at most B/],
    [["--seeds", "1", "--features", "flying"], /some of tracking/],
    [["--seeds", "1", "--firmware", "beacon"], /beacon does none/],
  ])("refuses %j", (options, message) => {
    expect(picket(["faults", ...options])).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });
});

describe("a seed", () => {
  it("always stands for one scenario", () => {
    expect(documentFor(7)).toEqual(documentFor(7));
    expect(documentFor(7).nodes).not.toEqual(documentFor(8).nodes);
  });

  it("draws each kind of load, and no dense cell that is not one cell", () => {
    const drawn = overSeeds(3000, (seed) => drawScenario(seed));
    const kinds: Record<string, (one: ScenarioDocument) => unknown> = {
      dense: ({ nodes }) => (nodes as unknown[]).length >= 40,
      throng: ({ targets = [] }) => (targets as unknown[]).length > 4 && (targets as unknown[]).length < 20,
      gateways: ({ gateway }) => Array.isArray(gateway) && gateway.length > 1,
      outage: ({ gateway, faults }) => faults!.some((fault) => "kill" in fault && fault.kill === gateway),
      fading: ({ radio }) => "fading" in radio!,
      board: ({ board }) => board,
    };
    for (const [kind, has] of Object.entries(kinds)) expect(drawn.filter(has).length, kind).toBeGreaterThan(4);
    for (const document of drawn.filter(kinds.dense)) {
      const { survey, radio } = deploymentOf(makeScenario(document));
      const longest = Math.max(...survey.nodes.flatMap((a) => survey.nodes.map((b) => metresBetween(a, b))));
      expect(longest).toBeLessThan(radio.goodRange);
    }
  });

  it("draws a bias and a survey's error only where the checkers can bear them", () => {
    const drawn = overSeeds(1000, (seed) => drawScenario(seed));
    const [biased, misplaced] = [drawn.filter(({ sensing }) => sensing!.bias), drawn.filter((one) => one.surveyError)];
    expect(Math.min(biased.length, misplaced.length)).toBeGreaterThan(50);
    expect(biased.filter(({ board }) => board)).toEqual([]);
    expect(misplaced.filter(({ coverage, barrier }) => coverage ?? barrier)).toEqual([]);
  });

  it("draws no board unless the firmware is said to run on one", () => {
    expect(overSeeds(SEEDS, (seed) => drawScenario(seed, ["tracking"])).filter(({ board }) => board)).toEqual([]);
  });

  it("picks among every kind of fault", () => {
    const drawn = overSeeds(SEEDS, (seed) => drawScenario(seed));
    for (const kind of ["loss", "duplicate", "delay", "cut", "partition", "kill", "reboot"]) {
      expect(drawn.filter(({ faults }) => faults!.some((fault) => kind in fault)).length, kind).toBeGreaterThan(30);
    }
    expect(drawn.filter(({ clock }) => clock!.driftPpm! > 100).length).toBeGreaterThan(30);
    expect(drawn.filter(({ clock }) => clock!.start! > 2 ** 32 / 1e6 - 10).length).toBeGreaterThan(30);
  });
});
