/** Nodes on mains power, at each level of a run. */
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { EventKind } from "../../host/abi/abi.js";
import { loadScenario, makeScenario, type ScenarioDocument } from "../../io/scenario/index.js";
import { Trial } from "../../sim/faults/trial.js";
import { Recorder } from "../../sim/record/recorder.js";
import type { Simulation } from "../../sim/simulation.js";
import { EMULATED_BOARDS } from "../bench/board-sites.js";
import { scratch } from "../support/cli.js";
import { prepareImages } from "../support/images.js";
import { prepare, profile, run } from "../support/sim.js";
import { ARM_GCC, testWith } from "../support/tools.js";

const JOULES = 1;
const PAIR: ScenarioDocument = {
  seed: 1,
  duration: 120,
  nodes: { grid: { count: 2, spacing: 5 } },
  battery: { joules: JOULES },
  gateway: "1",
  network: { lowPower: false, heartbeat: 5 },
  mains: "1",
};

function expectToOutlive(simulation: Simulation): void {
  // What node 1 reads of its battery: the share of 65535, and the joules.
  const readings: number[][] = [];
  simulation.world.watch({
    event: ({ index }, { kind, a, b }) => void (index === 0 && kind === EventKind.battery && readings.push([a, b])),
  });
  simulation.advance();
  const result = simulation.result();
  const [wired, other] = result.nodes;
  expect([wired.alive, other.alive]).toEqual([true, false]);
  expect(wired.joules).toBeGreaterThan(2 * JOULES);
  expect(result.energy.joules).toBe(wired.joules + other.joules);
  expect(readings.length).toBeGreaterThan(1);
  const { board } = simulation.world.site.scenario;
  expect(readings).toEqual(readings.map(() => [0xffff, board?.batteryJoules ?? JOULES]));
}

describe("a node on mains outlives a battery, reads a full one, and has its joules counted", () => {
  test("with no board", () => expectToOutlive(prepare(PAIR)));

  test("on a modelled board", () => expectToOutlive(prepare({ ...PAIR, board: "microbit" })));

  for (const board of EMULATED_BOARDS.filter(({ runtime }) => runtime === "wasm2c")) {
    testWith(ARM_GCC)(`as an image of ${board.name}`, async () => {
      expectToOutlive(await prepareImages({ ...PAIR, board }));
    });
  }
});

test("it still loses power to a fault", () => {
  expect(run({ ...PAIR, faults: [{ at: 30, kill: "1" }] }).nodes[0]).toMatchObject({ alive: false, diedAt: 30 });
});

test.each([undefined, "microbit"])("the fault checkers accept its books, with board %s", async (board) => {
  const { violation } = await new Trial(makeScenario({ ...PAIR, board }), profile("full")).judge();
  expect(violation).toBeUndefined();
});

test("a barrier that follows the battery weighs it as a full one", () => {
  const moved = (site: Partial<ScenarioDocument>) =>
    run({
      duration: 150,
      nodes: [0, 1, 2, 3].map((i) => ({ id: i + 1, x: 45, y: 2 * i })),
      radio: { model: "ideal" },
      barrier: { circle: [0, 0, 50], followBattery: true },
      ...site,
    }).nodes.map((node) => node.moved);
  const full = moved({});
  expect(Math.max(...full)).toBeGreaterThan(40);
  expect(moved({ mains: 1 })).toEqual(full.map((metres) => expect.closeTo(metres, 0)));
});

test.each([
  [["1"], 0],
  [["1", "2"], 1],
])("the recorded charges leave out the nodes on mains: %j", (mains, left) => {
  const simulation = prepare({ ...PAIR, mains });
  const recorder = new Recorder(simulation.world);
  simulation.advance();
  recorder.finish();
  const { meanBattery, lowestBattery } = recorder.samples.at(-1)!;
  expect([meanBattery, lowestBattery]).toEqual([expect.closeTo(left), expect.closeTo(left)]);
});

describe("the key", () => {
  function load(mains: string, nodes = "nodes.csv") {
    const folder = scratch({ "s.yaml": `nodes: ${nodes}\nmains: ${mains}\n`, "nodes.csv": "id,x,y\nhut,0,0\n7,1,1\n" });
    const warnings: string[] = [];
    return { mains: loadScenario(join(folder, "s.yaml"), { warn: (text) => warnings.push(text) }).mains, warnings };
  }

  test("names nodes of a file or a pattern", () => {
    expect(load("[hut, 7]")).toEqual({ mains: ["hut", "7"], warnings: [] });
    expect(load("4", "{ random: { count: 4, width: 9, height: 9 } }").mains).toEqual(["4"]);
  });

  test("is refused for a node that is unknown or named twice", () => {
    expect(() => load("shed")).toThrow(/s\.yaml:2: mains: there is no node "shed"/);
    expect(() => load("[1, 5]", "{ grid: { count: 4, spacing: 1 } }")).toThrow(/mains\[1\]: there is no node "5"/);
    expect(() => load("[7, hut, 7]")).toThrow(/mains\[2\]: node "7" is listed twice/);
  });

  test("overrules a node's own joules, with a warning", () => {
    const nodes = [{ id: "1", x: 0, y: 0, joules: 0.01 }];
    expect(load("1", JSON.stringify(nodes)).warnings).toEqual([expect.stringMatching(/joules of node "1".*on mains/)]);
    expect(run({ ...PAIR, nodes }).nodes[0].alive).toBe(true);
  });
});
