import { describe, expect, test } from "vitest";
import { Failure } from "../../../base/errors.js";
import { EventKind } from "../../../host/abi/abi.js";
import { Request } from "../../../host/serial/frames.js";
import type { ScenarioDocument } from "../../../io/scenario/index.js";
import { MOST_WAITING_REQUESTS } from "../../../sim/live/exchange.js";
import { traced } from "../../support/k7.js";
import { prepare, run } from "../../support/sim.js";
import { reacting, timer, work } from "../board/modules.js";
import { LONE, rehearse, rehearseAt, Terminal } from "./support.js";

const GRID: ScenarioDocument = {
  nodes: { grid: { count: 9, spacing: 7 } },
  sensing: { range: 8, noise: 0.2, miss: 0.1 },
};
const WALKERS = { randomWaypoint: { count: 3, pause: 2 } };

describe("with no station to differ, it is the simulation's very run, also past the scenario's duration", () => {
  test.each<[string, ScenarioDocument]>([
    ["random waypoints", { ...GRID, targets: WALKERS, tracking: { k: 3 } }],
    [
      "Gauss-Markov walkers, sensed rarely",
      { ...GRID, sensing: { range: 1.5 }, targets: { gaussMarkov: { count: 2 } } },
    ],
    ["modelled boards and their tags", { ...GRID, board: "microbit", targets: WALKERS }],
    ["hostile radios", { ...GRID, targets: WALKERS, hostile: [{ x: 3, y: 3 }] }],
    ["batteries that run flat", { ...GRID, targets: WALKERS, battery: { joules: 0.5 } }],
    [
      "faults",
      {
        ...GRID,
        targets: WALKERS,
        faults: [
          { at: 20, kill: "1" },
          { at: 31, reboot: "1" },
          { at: 45, until: 50, loss: 0.5 },
        ],
      },
    ],
    [
      "a carrier and listed tracks",
      {
        nodes: [
          {
            id: "r",
            x: 0,
            y: 0,
            path: [
              [0, 0, 0],
              [50, 9, 9],
            ],
          },
        ],
        targets: [
          {
            id: "w",
            path: [
              [12, 0, 1],
              [40, 9, 9],
            ],
          },
        ],
        tracking: { k: 3 },
      },
    ],
    [
      "a barrier with position sensors",
      { ...GRID, barrier: { circle: [7, 7, 12] }, motor: { error: 0.05 }, positioning: { error: 0.2 } },
    ],
  ])("%s", (_, site) => {
    const rehearsal = rehearse({ ...site, duration: 5 });
    for (let step = 1; step <= 3750; step++) rehearsal.runUntil(step / 50);
    const { traceHash, nodes } = run({ ...site, duration: 75 });
    expect(rehearsal.world.trace.toString()).toBe(traceHash);
    expect(nodes).toMatchObject(rehearsal.truth().nodes);
  });
});

test("it needs no duration and no targets, and time never goes back", () => {
  const rehearsal = rehearse(LONE);
  rehearsal.runUntil(5000);
  rehearsal.runUntil(10);
  expect(() => rehearsal.runUntil(NaN)).toThrow("cannot run until NaN");
  expect([rehearsal.seconds, rehearsal.truth()]).toEqual([
    5000,
    { nodes: [{ id: "g", x: 0, y: 0, alive: true }], targets: [], absent: [] },
  ]);
});

test("a duration that a simulation refuses for its events and waypoints is no obstacle", () => {
  const site = { ...GRID, duration: 3e8, sensing: { period: 0.001 }, targets: { gaussMarkov: { count: 1 } } };
  expect(rehearse(site).targetIds).toEqual(["t1"]);
});

test("a listed target is on the site from the start of its track to the end", () => {
  const rehearsal = rehearse({
    ...LONE,
    targets: [
      {
        id: "w",
        path: [
          [2, 0, 0],
          [6, 8, 4],
        ],
      },
    ],
  });
  const seen = [1, 3, 7].map((seconds) => (rehearsal.runUntil(seconds), rehearsal.truth()));
  expect(seen.map(({ targets }) => targets)).toEqual([[], [{ id: "w", x: 2, y: 1 }], []]);
  expect(seen.map(({ absent }) => absent)).toEqual([["w"], [], ["w"]]);
});

describe.each(["instant", "model"] as const)("at the level %s", (level) => {
  test("a trap names the node and the time", async () => {
    const rehearsal = await rehearseAt(level, LONE, reacting({ boot: timer(3e6), timer: "(unreachable)" }));
    expect(() => rehearsal.runUntil(9)).toThrow(
      /test module trapped \(unreachable\) on node g at 3\.\d+ s, with seed 1/,
    );
  });

  test("a write beyond the module's memory is found, though the run has no end", async () => {
    const rehearsal = await rehearseAt(level, LONE, reacting({ boot: "(i32.store8 (i32.const 60000) (i32.const 1))" }));
    expect(() => rehearsal.runUntil(11)).toThrow("wrote to address 60000");
  });
});

test("a trap in a reboot is a Failure too", () => {
  const rehearsal = rehearse(LONE, reacting({ boot: "(unreachable)" }));
  expect(() => rehearsal.intervene({ action: "reboot", node: "g" })).toThrow(Failure);
});

test("a command from the gateway's carrier is not taken for the station's", async () => {
  const nodes: ScenarioDocument["nodes"] = [
    {
      id: "g",
      x: 0,
      y: 0,
      path: [
        [0, 0, 0],
        [99, 99, 0],
      ],
    },
  ];
  const site = { ...LONE, nodes, tracking: { k: 3 }, positioning: { period: 0.01 } };
  const terminal = new Terminal(await rehearseAt("model", site, reacting({ command: work(100) })));
  let ended = 0;
  let tag = 0;
  terminal.rehearsal.world.watch({
    event: (_, { kind, a }) => void (tag = kind === EventKind.command ? a : 0),
    finished: () => void (tag === 200 && ended++),
  });
  terminal.wait(2);
  terminal.ask(Request.hello, 0, new Uint8Array(8));
  const endedAtReplies: number[] = [];
  for (let number = 1; number <= 5; number++) {
    terminal.send(Request.command, number, [200]);
    while (terminal.wait(0.001).length === 0);
    endedAtReplies.push(ended);
  }
  expect(endedAtReplies).toEqual([1, 2, 3, 4, 5]);
});

test("requests that pile up behind a long event are bounded", async () => {
  const terminal = new Terminal(await rehearseAt("model", LONE, reacting({ command: work(5000) })));
  terminal.wait(2);
  terminal.ask(Request.hello, 0, new Uint8Array(8));
  for (let copy = 0; copy < 30; copy++) terminal.send(Request.command, 1, [200]);
  expect(terminal.wait(5)).toHaveLength(1 + MOST_WAITING_REQUESTS);
});

describe("warnings", () => {
  function warningsOf(site: ScenarioDocument): { rehearsal: string[]; simulation: string[] } {
    const [rehearsal, simulation]: string[][] = [[], []];
    rehearse(site, undefined, (text) => rehearsal.push(text));
    prepare(site, { warn: (text) => simulation.push(text) });
    return { rehearsal, simulation };
  }

  test.each<[string, ScenarioDocument]>([
    [
      "reports a second",
      {
        nodes: { grid: { count: 100, spacing: 5 } },
        gateway: "1",
        targets: { randomWaypoint: { count: 200 } },
        tracking: { k: 3 },
        board: "microbit",
      },
    ],
    ["hears a tag well only", { ...GRID, board: "microbit", targets: WALKERS, sensing: { range: 500 } }],
    ["under twice the sensing range", { ...GRID, targets: WALKERS, radio: { model: "disk", range: 9 } }],
    [
      "no part of the field",
      {
        ...GRID,
        coverage: {
          field: [
            [90, 90],
            [99, 90],
            [99, 99],
          ],
        },
      },
    ],
    ["does not drive", { ...GRID, firmware: "tracker", barrier: { circle: [7, 7, 12] } }],
  ])("are the simulation's: %s", (text, site) => {
    const { rehearsal, simulation } = warningsOf({ ...site, duration: 60 });
    expect(rehearsal).toEqual(simulation);
    expect(rehearsal.join()).toContain(text);
  });

  test("do not speak of the run's end", () => {
    const radio = traced(["0,0,1,11,-60,1", "0,1,0,11,-60,1", "50,1,0,11,-60,1"]);
    const site = { nodes: { grid: { count: 2, spacing: 5 } }, radio, duration: 10, faults: [{ at: 20, kill: "1" }] };
    expect(warningsOf(site)).toEqual({
      rehearsal: ["the trace ends at 50 s and the run goes on: links stay as they were last measured"],
      simulation: ["faults[0] never happens: the run ends at 10 s"],
    });
  });
});
