/** `board` in the fast simulator. test/sim/chip/network.test.ts compares it with the images. */
import { readFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { packagePath } from "../../../base/paths.js";
import { ABI, ActionKind, EventKind, type NodeRuntime } from "../../../host/abi/abi.js";
import { runLocally } from "../../../host/board/lock-step.js";
import { type Firmware, loadFirmware } from "../../../host/module/load.js";
import { makeScenario, type ScenarioDocument } from "../../../io/scenario/index.js";
import { Trial } from "../../../sim/faults/trial.js";
import { Recorder } from "../../../sim/record/recorder.js";
import { Simulation } from "../../../sim/simulation.js";
import { assemble, ENTRY } from "../../boards/probe.js";
import { prepare, profile, run } from "../../support/sim.js";
import { looping, reacting, report, timer, work } from "./modules.js";

const board = "microbit";
const line = (...xs: number[]) => xs.map((x, i) => ({ id: String(i + 1), x, y: 0 }));

const send = (bytes: number) =>
  `(call $send (i32.const ${ABI.broadcast}) (i32.const 0) (i32.const 512) (i32.const ${bytes}))`;
/** From the identity, which is setting 1. */
const KEEP_ADDRESS =
  "(if (i32.eq (local.get $a) (i32.const 1)) (then (i32.store (i32.const 600) (i32.load (i32.const 76)))))";
/** By the address that was kept. */
const roles = (odd: string, even: string) =>
  `(if (i32.and (i32.load (i32.const 600)) (i32.const 1)) (then ${odd}) (else ${even}))`;

function watched(site: Partial<ScenarioDocument>, firmware: Firmware) {
  const scenario = makeScenario({ seed: 1, duration: 5, nodes: line(0), board, ...site });
  const simulation = new Simulation(scenario, firmware);
  const { world } = simulation;
  const seen = { events: [] as number[][], reports: [] as number[][], cabled: 0, scans: [] as number[][] };
  world.watch({
    event({ index }, { kind, data }) {
      seen.events.push([kind, world.queue.seconds, index]);
      const view = new DataView(data.buffer, data.byteOffset);
      if (kind === EventKind.scan && data.length > 0)
        seen.scans.push([view.getUint16(0, true), view.getInt32(4, true)]);
    },
    report: (_, tag) => seen.reports.push([tag, world.queue.seconds]),
    cabled: () => seen.cabled++,
  });
  simulation.advance();
  return { ...seen, result: simulation.result(), costs: scenario.board!.costs };
}

describe("the processor", () => {
  test("an action leaves when the work before it is done", () => {
    const firmware = reacting({ boot: timer(1e6), timer: report(200) + work(1000) + report(201) + work(3000) });
    const { reports, result, costs } = watched({}, firmware);
    const roundUs = (1e6 * (reports[1][1] - reports[0][1])) / 1000;
    expect(roundUs).toBeGreaterThan(costs.operations.f64Sqrt + costs.operations.f64Add);
    expect(roundUs).toBeLessThan(1.2 * (costs.operations.f64Sqrt + costs.operations.f64Add));
    expect(result.cpu!.longestEvent / (4000e-6 * roundUs)).toBeCloseTo(1, 1);
    expect(result.cpu!.busyFraction / (result.cpu!.longestEvent / 5)).toBeCloseTo(1, 0);
  });

  test("the watchdog restarts a module that loops, and the scenario's reboots are not counted", () => {
    const { reports, result } = watched({ duration: 30, faults: [{ at: 25, reboot: "1" }] }, looping());
    expect(reports.map(([, time]) => Math.round(time))).toEqual([0, 10, 20, 25]);
    expect(result.cpu!.restarts).toBe(2);
    expect(result.cpu!.longestEvent).toBeCloseTo(9, 1);
  });

  test("it also ends an event that would have returned, before that event's later actions", () => {
    const { reports, result } = watched(
      { duration: 11 },
      reacting({ boot: timer(1.9e6), timer: work(82_000) + report(201) }),
    );
    expect(result.cpu!.restarts).toBe(1);
    expect(reports).toEqual([]);
  });

  test("a wrapper that holds the actions back, as hil does, changes nothing", () => {
    const site = { duration: 5, board, nodes: line(0, 5), gateway: "1" };
    const wrapRuntime = (_: string, runtime: NodeRuntime): NodeRuntime => ({
      reset: () => runtime.reset(),
      deliver: (event, act) =>
        runLocally(runtime, event).actions.forEach(({ kind, a, b, data }) => act(kind, a, b, data)),
    });
    expect(run(site, { wrapRuntime })).toEqual(run(site));
  });

  test("a module with more memory than the board is refused", () => {
    expect(() => watched({}, assemble(`(func ${ENTRY})`, "large", 15_000))).toThrow(
      /large does not fit microbit: it has 15000/,
    );
  });

  test("a trap stops the run, as it does with no board", () => {
    expect(() => watched({}, reacting({ boot: "(unreachable)" }))).toThrow(/trapped .* on node 1/);
  });
});

describe("the core's queues", () => {
  test("four frames wait for a busy processor, and the rest are dropped", () => {
    const firmware = reacting({
      setting: KEEP_ADDRESS,
      boot: roles("(call $radio (i32.const 1))" + timer(0.5e6), timer(1e6)),
      timer: roles(work(20_000), send(8)),
      sent: `(i32.store (i32.const 604) (i32.add (i32.load (i32.const 604)) (i32.const 1)))
        (if (i32.lt_u (i32.load (i32.const 604)) (i32.const 10)) (then ${send(8)}))`,
    });
    const { result } = watched({ nodes: line(0, 5) }, firmware);
    expect(result.radio).toMatchObject({ sent: 10, received: 4 });
    expect(result.cpu!.droppedFrames).toBe(6);
  });

  test("reports that overfill the serial queue never reach the station", () => {
    const { reports, cabled } = watched(
      { gateway: "1" },
      reacting({ boot: timer(1.5e6), timer: report(200, 100).repeat(10) }),
    );
    expect(reports).toHaveLength(10);
    expect(cabled).toBeGreaterThan(0);
    expect(cabled).toBeLessThan(5);
  });
});

describe("the radio", () => {
  /** Node 1 listens, and node 2 sends ten frames a second. */
  const oneWay = reacting({
    setting: KEEP_ADDRESS,
    boot: roles("(call $radio (i32.const 1))", timer(1e6)),
    timer: timer(1e5) + send(20),
  });
  const share = (more: Partial<ScenarioDocument>, metres = 5) => {
    const { radio } = watched({ duration: 100, nodes: line(0, metres), ...more }, oneWay).result;
    return radio.received / radio.sent;
  };

  test("delivery over distance follows each board's sensitivity", () => {
    const metresAt = (dbm: number) => 10 ** ((-dbm - 46.6777) / 30);
    // One bit in a thousand is wrong at the sensitivity, and a frame has 35 bytes.
    for (const [name, dbm] of [
      ["microbit", -90],
      ["microbit-v2", -93],
    ] as const) {
      expect(share({ board: name }, metresAt(dbm + 3))).toBeGreaterThan(0.98);
      expect(share({ board: name }, metresAt(dbm))).toBeCloseTo(0.999 ** 280, 1);
      expect(share({ board: name }, metresAt(dbm - 3))).toBe(0);
    }
  });

  test("faults of frames and links apply", () => {
    expect(share({ radio: { loss: 0.5 } })).toBeCloseTo(0.5, 1);
    expect(share({ radio: { duplicate: 1 } })).toBeCloseTo(2, 1);
    expect(share({ radio: { delay: 0.05 } })).toBeCloseTo(1, 1);
    expect(share({ faults: [{ at: 0, cut: ["1", "2"] }] })).toBe(1);
    expect(share({ faults: [{ at: 0, cut: ["2", "1"] }] })).toBe(0);
    expect(share({ radio: { model: "disk", range: 200 } }, 150)).toBeCloseTo(1, 1);
  });
});

describe("sensing", () => {
  const sensing = reacting({ boot: "(call $sensor (i32.const 1))" });
  const standing = (x: number) => [
    {
      id: "t",
      path: [
        [0, x, 0],
        [5, x, 0],
      ] as [number, number, number][],
    },
  ];

  test("a tag in range is read by its signal, and the receiver is on for a window of each scan", () => {
    const { scans, result } = watched({ targets: standing(5), sensing: { period: 0.25 } }, sensing);
    expect(scans.length).toBeGreaterThan(17);
    expect(new Set(scans.map(String))).toEqual(new Set(["1,-6800"]));
    expect(result.radio.onFraction).toBeCloseTo(0.0235 / 0.25, 1.7);
  });

  test("one that is heard from beyond the range, or is behind a wall, is not sensed", () => {
    expect(watched({ targets: standing(12) }, sensing).scans).toEqual([]);
    const polygon: [number, number][] = [
      [2, -1],
      [3, -1],
      [3, 1],
      [2, 1],
    ];
    expect(watched({ targets: standing(5), sensing: { obstacles: [{ polygon }] } }, sensing).scans).toEqual([]);
  });

  test("a module with no sensor gets a tag's frames, which are no node's in the record of links", () => {
    const simulation = prepare({ firmware: "beacon", duration: 5, board, nodes: line(0, 5), targets: standing(2) });
    const { heard, received } = new Recorder(simulation.world);
    const add = vi.spyOn(heard, "add");
    simulation.advance();
    expect(received[0]).toBeGreaterThan(200);
    expect(add.mock.calls.length).toBeGreaterThan(5);
    expect(add.mock.calls.length).toBeLessThanOrEqual(10);
  });

  test("a range beyond the radio's, a node cut off and a board told to drive, are warned of", () => {
    const warnings: string[] = [];
    const scenario = makeScenario({
      duration: 1,
      nodes: line(0, 30),
      targets: standing(5),
      sensing: { range: 40 },
      board,
    });
    const mover = reacting({ boot: "(call $move (i32.const 0) (i32.const 0))" });
    new Simulation(scenario, mover, { warn: (text) => warnings.push(text) }).advance();
    expect(warnings).toContain("sensing.range is 40 m, but microbit hears a tag well only to 23.8 m");
    expect(warnings).toContain("with links of 23.8 m, 1 of 2 nodes are cut off from the rest: 2");
    expect(warnings).toContain("microbit has no motor, so nodes that try to move stay where they are");
  });

  test.each([
    ["full", "wasm3", true],
    ["full", "wasm2c", false],
    ["tracker", "wasm3", false],
  ] as const)("%s with %s warns that it leaves compiling out: %s", (firmware, runtime, warns) => {
    const warnings: string[] = [];
    const scenario = makeScenario({ duration: 1, nodes: line(0), firmware, board: { name: "microbit-v2", runtime } });
    new Simulation(scenario, profile(firmware), { warn: (text) => warnings.push(text) }).advance();
    expect(warnings.some((text) => text.includes("the model leaves that time out"))).toBe(warns);
  });
});

describe("a network", () => {
  const site: ScenarioDocument = {
    duration: 60,
    board,
    nodes: { grid: { count: 9, spacing: 10 } },
    targets: { randomWaypoint: { count: 2 } },
    sensing: { period: 0.5 },
    gateway: "1",
  };

  test("tracks and reports; one seed gives one run, and with no board there is no cpu", () => {
    const result = run(site);
    expect(result.tracking.trackedFraction).toBeGreaterThan(0.85);
    expect(result.gateway!.deliveredFraction).toBeGreaterThan(0.95);
    expect(Object.values(result.energy.byState).reduce((a, b) => a + b)).toBeCloseTo(result.energy.joules, 9);
    expect(run(site)).toEqual(result);
    expect(run({ ...site, board: undefined, duration: 1 })).not.toHaveProperty("cpu");
  });

  test("a battery that runs out ends its node, and the currents can be overridden", () => {
    const lone = { firmware: "tracker", duration: 60, board, nodes: line(0) };
    // Listening takes 13 mA, and the crystal 0.47.
    expect(run({ ...lone, battery: { joules: 1 } }).nodes[0].diedAt).toBeCloseTo(1 / (3 * 0.01347), 0);
    expect(run({ ...lone, battery: { joules: 1, receiveMa: 26.47 } }).nodes[0].diedAt).toBeCloseTo(
      0.5 / (3 * 0.01347),
      0,
    );
  });

  test("the station's commands reach the nodes", () => {
    const reports = (updates: { at: number; heartbeat: number }[]) =>
      run({ ...site, targets: [], network: { updates } }).gateway!.reports;
    expect(reports([{ at: 10, heartbeat: 5 }])).toBeGreaterThan(3 * reports([]));
  });

  test("hostile frames wait their turn like any other, and none is accepted", async () => {
    const scenario = makeScenario({ ...site, seed: 1, targets: [], hostile: { x: 10, y: 5, wait: 10 } });
    const trial = new Trial(scenario, profile("full"));
    expect((await trial.judge()).violation).toBeUndefined();
    expect(trial.simulation.result().hostile!.received).toBeGreaterThan(300);
  });

  test("the first release's trains, which its module times, are close enough for a sample to find them", () => {
    const released = loadFirmware(readFileSync(packagePath("test/release/v1/made/full.wasm")), "full");
    const gaps: number[] = [];
    let windowUs = 0;
    // One seed's share is anywhere from 0.76 to 0.94.
    for (let seed = 1; seed <= 10; seed++) {
      const simulation = new Simulation(makeScenario({ ...site, seed, duration: 20 }), released);
      const { world } = simulation;
      const last = new Map<number, [digest: number, atUs: number]>();
      world.watch({
        action: (_, kind, a) => kind === ActionKind.sample && (windowUs = a),
        frame({ sender, digest, destination }) {
          if (destination === ABI.broadcast && last.get(sender)?.[0] === digest)
            gaps.push(world.queue.nowUs - last.get(sender)![1]);
          last.set(sender, [digest, world.queue.nowUs]);
        },
      });
      simulation.advance();
    }
    expect(gaps.length).toBeGreaterThan(5000);
    expect(gaps.filter((gap) => gap < windowUs).length / gaps.length).toBeGreaterThan(0.85);
  });
});
