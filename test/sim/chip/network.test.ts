/** `picket sim --images`: whole networks of emulated chips. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { packagePath } from "../../../base/paths.js";
import { loadBoard } from "../../../host/board/boards.js";
import { hexSegments, toBinary } from "../../../host/board/formats.js";
import { buildSiteImages } from "../../../host/board/linked.js";
import { loadScenario, makeScenario, type ScenarioDocument } from "../../../io/scenario/index.js";
import type { ChipNode } from "../../../sim/chip/node.js";
import { imagePlatform } from "../../../sim/chip/platform.js";
import { Simulation, simulate } from "../../../sim/simulation.js";
import { EMULATED_BOARDS, TWELVE } from "../../bench/board-sites.js";
import { picket, picketJson, scratch } from "../../support/cli.js";
import { prepareImages, runImages } from "../../support/images.js";
import { profile, run } from "../../support/sim.js";
import { ARM_GCC, testWith } from "../../support/tools.js";
import { looping, reacting, report, timer, work } from "../board/modules.js";

const board = "microbit";
const LONE: ScenarioDocument = { duration: 3, board, nodes: [{ id: "1", x: 0, y: 0 }] };
const SMALL: ScenarioDocument = {
  seed: 1,
  duration: 30,
  board,
  nodes: { grid: { count: 4, spacing: 12 } },
  targets: { randomWaypoint: { count: 1 } },
  sensing: { period: 0.5 },
  gateway: "1",
};

describe.each(EMULATED_BOARDS)("$name with $runtime", (board) => {
  testWith(ARM_GCC)("twelve images and two tags track, sleep and report", async () => {
    // All nodes start awake, so over a shorter run the mean depends on how soon they find each other.
    const { tracking, gateway, coverage, cpu } = await runImages({ ...TWELVE, board, duration: 75 });
    expect(tracking.trackedFraction).toBeGreaterThan(0.8);
    expect(coverage!.meanAwake).toBeLessThan(10);
    expect(gateway!.reports).toBeGreaterThan(10);
    expect(gateway!.deliveredFraction).toBeGreaterThanOrEqual(0.98);
    expect(cpu!.restarts).toBe(0);
  });

  testWith(ARM_GCC)("the model gives the images' figures", async () => {
    // Long enough that a race while the nodes find each other does not decide it.
    const site = { ...SMALL, board, duration: 120 };
    const [model, images] = [run(site), await runImages(site)];
    expect(Math.abs(model.energy.joules / images.energy.joules - 1)).toBeLessThan(0.1);
    expect(Math.abs(model.radio.onFraction - images.radio.onFraction)).toBeLessThan(0.03);
    expect(Math.abs(model.tracking.trackedFraction - images.tracking.trackedFraction)).toBeLessThan(0.05);
    expect(Math.abs(model.cpu!.busyFraction / images.cpu!.busyFraction - 1)).toBeLessThan(0.3);
    expect([model.board, images.board]).toEqual([false, true].map((images) => ({ ...board, images })));
    expect(Object.keys(images)).toEqual(Object.keys(model));
  });

  testWith(ARM_GCC)("an idle node draws at most 15 µA", async () => {
    const simulation = await prepareImages({ ...LONE, board, duration: 90 }, reacting({}));
    const { queue, nodes } = simulation.world;
    let booted = 0;
    queue.once(10e6, () => (booted = nodes[0].meter.spent));
    simulation.advance();
    const microamps = (1e6 * (nodes[0].meter.spent - booted)) / 3 / 80;
    expect(microamps).toBeGreaterThan(2);
    expect(microamps).toBeLessThanOrEqual(15);
  });
});

testWith(ARM_GCC)("one seed gives one run, whatever ran before, and another seed another", async () => {
  const scenario = makeScenario({ ...SMALL, duration: 5 });
  const platform = imagePlatform(await buildSiteImages(scenario.board!, profile("full")));
  const [first, other, again] = [1, 2, 1].map((seed) => simulate({ ...scenario, seed }, profile("full"), { platform }));
  expect(again).toEqual(first);
  expect(other.traceHash).not.toBe(first.traceHash);
});

testWith(ARM_GCC)("a chip holds what picket flash writes, but for the random stamp", async () => {
  const key = Buffer.from("8f1c5be2074d39a6c4e07b9153fa2d68", "hex");
  const folder = scratch({ "site.json": JSON.stringify(SMALL), "site.key": `picket-key 1 ${key.toString("hex")}` });
  picketJson(["flash", "site.json", "--node", "3", "--out", "node.hex"], folder);
  const written = toBinary(hexSegments(readFileSync(join(folder, "node.hex"), "utf8"), "node.hex"), 0);
  const scenario = loadScenario(join(folder, "site.json"));
  const platform = imagePlatform(await buildSiteImages(scenario.board!, profile("full")));
  const { chip } = new Simulation(scenario, profile("full"), { platform, networkKey: key }).world.nodes[2] as ChipNode;
  const held = Buffer.from(chip.peek(0, written.length));
  const { address } = loadBoard(board).settings;
  // The checksum and the stamp.
  for (const image of [written, held]) for (const at of [4, 12]) image.writeUInt32LE(0, address + at);
  expect(held.equals(written)).toBe(true);
});

testWith(ARM_GCC)("the watchdog bites when the model's does, and reboots are not counted", async () => {
  const simulation = await prepareImages({ ...LONE, duration: 30, faults: [{ at: 25, reboot: "1" }] }, looping());
  const boots: number[] = [];
  simulation.world.watch({ report: () => boots.push(Math.round(simulation.world.queue.seconds)) });
  simulation.advance();
  expect(boots).toEqual([0, 10, 20, 25]);
  expect(simulation.result().cpu!.restarts).toBe(2);
});

testWith(ARM_GCC)("an event that the costs were not fitted on takes about as long in the model", async () => {
  const firmware = reacting({ boot: timer(1e6), timer: work(5000) + report(200) });
  const [model, images] = [simulate(makeScenario(LONE), firmware), await runImages(LONE, firmware)];
  expect(Math.abs(model.cpu!.longestEvent / images.cpu!.longestEvent - 1)).toBeLessThan(0.25);
});

testWith(ARM_GCC)("faults, commands down the gateway's cable and hostile radios work", async () => {
  const { nodes, gateway, hostile, cpu } = await runImages({
    ...SMALL,
    duration: 50,
    targets: [],
    network: { updates: [{ at: 2, heartbeat: 4 }] },
    hostile: { x: 6, y: 6, wait: 10, rate: 3 },
    faults: [
      { at: 8, reboot: "1" },
      { at: 12, kill: "4" },
    ],
  });
  expect(nodes.map(({ diedAt }) => diedAt)).toEqual([undefined, undefined, undefined, 12]);
  // With the default heartbeat of a minute there would be two or three.
  expect(gateway!.delivered).toBeGreaterThan(12);
  expect(hostile!.received).toBeGreaterThan(50);
  expect(hostile!.accepted).toBe(0);
  expect(cpu!.restarts).toBe(0);
});

testWith(ARM_GCC)(
  "a translated module traps on a constant address beyond its memory, and not on the last within",
  async () => {
    const storing = (at: number) => reacting({ boot: `(i32.store (i32.const ${at}) (i32.load (i32.const 513)))` });
    for (const at of [1019, 1020]) expect((await runImages(LONE, storing(at))).events).toBeGreaterThan(0);
    for (const at of [1021, 1024, -4]) {
      await expect(runImages(LONE, storing(at))).rejects.toThrow(
        /node 1 stopped at .* seed 1: the module trapped \(out of bounds/,
      );
    }
  },
);

describe("picket sim --images", () => {
  testWith(ARM_GCC)("writes the files that sim does", () => {
    const folder = scratch({ "site.json": JSON.stringify({ ...SMALL, duration: 45 }) });
    picketJson(["sim", "site.json", "--out", "model"], folder);
    const { radio } = picketJson(["sim", "site.json", "--images", "--out", "images"], folder);
    expect(readdirSync(join(folder, "images"))).toEqual(readdirSync(join(folder, "model")));
    const pcap = readFileSync(join(folder, "images/frames.pcap"));
    let dataFrames = 0;
    for (let at = 24; at < pcap.length; at += 16 + pcap.readUInt32LE(at + 8)) dataFrames += pcap[at + 16] & 1;
    expect(dataFrames).toBe(radio.sent);
    expect(dataFrames).toBeGreaterThan(100);
  });

  testWith(ARM_GCC)("stops at an access that is forbidden, and names the node and the register", () => {
    const ours = (file: string) => readFileSync(packagePath("boards", file), "utf8");
    const radio = (on: number) => `(call $radio (i32.const ${on}))`;
    const folder = scratch({
      "site.json": JSON.stringify({ ...LONE, firmware: "./waking.wasm", board: "./rash" }),
      "waking.wasm": reacting({ boot: radio(0) + timer(1e6), timer: radio(1) }).bytes,
      "rash/figures.json": ours("microbit/figures.json"),
      "rash/board.json": ours("microbit/board.json").replace("chips/nrf5/radio.c", "radio.c"),
      "rash/radio.c": ours("chips/nrf5/radio.c")
        .replace('"nrf5.h"', '"nrf5/nrf5.h"')
        .replace("if (!crystal_request(FOR_RADIO)) return;", "(void)crystal_request(FOR_RADIO);"),
    });
    const { status, stderr } = picket(["sim", "site.json", "--images", "--seed", "3"], folder);
    expect(stderr).toMatch(/node 1 stopped at .* with seed 3: RADIO.TASKS_RXEN: the crystal is not running/);
    expect(status).toBe(1);
  });

  test("needs a board", () => {
    const folder = scratch({ "site.json": JSON.stringify({ ...LONE, board: undefined }) });
    expect(picket(["sim", "site.json", "--images"], folder)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/--images needs a board/),
    });
  });

  testWith(ARM_GCC)("refuses recorded readings, which the model takes", () => {
    const readings = "t,node,target,rssi\n" + [0.5, 1, 1.5, 2, 2.5].map((t) => `${t},1,cat,-60\n`).join("");
    const folder = scratch({
      "site.json": JSON.stringify({ ...LONE, sensing: { replay: "r.csv" } }),
      "r.csv": readings,
    });
    expect(picketJson(["sim", "site.json"], folder).tracking.assignments).toBe(1);
    expect(picket(["sim", "site.json", "--images"], folder).stderr).toMatch(/sensing.replay: images sense only tags/);
  });
});
