/** wasm3 with less heap than a module's compiled code takes. */
import { describe, expect, test } from "vitest";
import { packagePath } from "../../base/paths.js";
import { EventKind, NO_DATA, type NodeEvent } from "../../host/abi/abi.js";
import { boardNames, loadBoard } from "../../host/board/boards.js";
import { buildImage, type Image } from "../../host/board/build.js";
import { runLocally } from "../../host/board/lock-step.js";
import { isShort, wasm3Heap } from "../../host/board/wasm3-heap.js";
import { inspectModule } from "../../host/module/inspect.js";
import type { Firmware } from "../../host/module/load.js";
import { askUsage, deliverEvent, resetModule, shakeHands } from "../../host/serial/session.js";
import { loadScenario } from "../../io/scenario/index.js";
import { profile } from "../support/sim.js";
import { ARM_GCC, CC, QEMU, testWith } from "../support/tools.js";
import { FULL_BUDGET, padded } from "./padding.js";
import { assemble, ENTRY } from "./probe.js";
import { askCompilations, leastRamBytes, record, type Recorded, withRam } from "./replay.js";
import { imageFor, start, TARGETS } from "./targets.js";

const KIB = 1024;
const posixTest = testWith(CC);
const qemuTest = testWith(ARM_GCC, QEMU);

const event = (kind: number, a = 0): NodeEvent => ({ kind, nowUs: 7919 * a, a, b: 0, data: NO_DATA });
const barrier = (firmware: Firmware) => record(loadScenario(packagePath("examples/barrier.yaml")), firmware, "1");

/** What the module does in Node, over two lives. */
function twoLives(firmware: Firmware): Recorded[] {
  const [node] = firmware.createRuntimes(1).nodes;
  return Array.from({ length: 200 }, (_, i) => {
    const fresh = i % 100 === 0;
    if (fresh) node.reset();
    const next = event(fresh ? EventKind.boot : EventKind.timer, i);
    return { fresh, event: next, actions: runLocally(node, next).actions };
  });
}

/** Under ASan. Half of the RAM is its heap. */
const onPosix = (firmware: Firmware, heapKib: number) =>
  buildImage({ board: withRam("posix", 2 * heapKib * KIB), runtime: "wasm3", firmware, sanitize: true });
const onNetduino = (firmware: Firmware, ramBytes = 128 * KIB) =>
  buildImage({ board: withRam("netduinoplus2", ramBytes), runtime: "wasm3", firmware });

async function connect(image: Image) {
  const { link } = await start(image);
  await shakeHands(link);
  return link;
}

async function expectLockStep(image: Image, recording: Recorded[]) {
  const link = await connect(image);
  for (const [i, { fresh, event, actions }] of recording.entries()) {
    if (fresh) await resetModule(link);
    const outcome = await deliverEvent(link, event);
    expect([outcome.trap, outcome.actions], `event ${i}`).toEqual([undefined, actions]);
  }
  return { ...(await askUsage(link)), compilations: await askCompilations(link) };
}

/** Globals, a table and a long jump table. Its boot runs all of its 32 KiB, which no 128 KiB can hold compiled. */
const SYNTHETIC = padded(assemble(`(func ${ENTRY})`, "nothing"), FULL_BUDGET);

/** The most compilations that there could be if no code were ever dropped. */
const onceEach = (firmware: Firmware, recording: Recorded[]) =>
  [...inspectModule(firmware.bytes).functions.values()].filter((body) => !isShort(body)).length *
  recording.filter(({ fresh }) => fresh).length;

const increments = (count: number) => "(local.set $n (i32.add (local.get $n) (i32.const 3)))".repeat(count);

/** An event calls `a` functions, each from the one before, and sets the timer to what they work out. */
function chain(length: number, body: string): Firmware {
  const functions = Array.from(
    { length },
    (_, i) => `(func $f${i} (param $depth i32) (result i32) (local $n i32) ${body}
      (if (i32.eqz (local.tee $depth (i32.sub (local.get $depth) (i32.const 1)))) (then (return (local.get $n))))
      (i32.add (local.get $n) ${i + 1 < length ? `(call $f${i + 1} (local.get $depth))` : "(i32.const 0)"}))`,
  );
  return assemble(`${functions.join("\n")} (func ${ENTRY} (call $timer (call $f0 (local.get $a))))`, "chain");
}

describe.each([
  { name: "full", firmware: profile("full"), play: barrier },
  { name: "a module with globals and a table", firmware: SYNTHETIC, play: twoLives },
])("$name does what it does in Node, while its code is dropped and compiled again,", ({ firmware, play }) => {
  const recording = play(firmware);
  async function expectRecompiling(image: Image) {
    expect((await expectLockStep(image, recording)).compilations).toBeGreaterThan(onceEach(firmware, recording));
  }

  posixTest("on posix", async () => {
    // Its code takes twice the room that a chip's does.
    await expectRecompiling(await onPosix(firmware, Math.ceil((1.5 * wasm3Heap(firmware).leastBytes) / KIB)));
  });

  qemuTest("on a chip with the least RAM that the build accepts", async () => {
    const least = leastRamBytes(await onNetduino(firmware));
    await expect(onNetduino(firmware, least - 1)).rejects.toThrow(`needs ${least} bytes of RAM`);
    await expectRecompiling(await onNetduino(firmware, least));
  });
});

qemuTest("one event can run more code than a chip of 128 KiB holds", async () => {
  const recording = twoLives(SYNTHETIC);
  const { compilations } = await expectLockStep(await onNetduino(SYNTHETIC), recording);
  expect(compilations).toBeGreaterThan(onceEach(SYNTHETIC, recording));
});

qemuTest("a chip of 128 KiB holds what full runs on every event of a tracking network", async () => {
  const firmware = profile("full");
  const scenario = loadScenario(packagePath("examples/microbits.yaml"), { set: ["duration=60"] });
  const recording = record(scenario, firmware, "7");
  // If it did not, each event would compile dozens of functions.
  const { compilations } = await expectLockStep(await onNetduino(firmware), recording);
  expect(compilations / recording.length).toBeLessThan(3);
});

posixTest("jump tables of any length are compiled again in a heap that is in pieces", async () => {
  const table = (length: number) => `(block (block (br_table ${"0 1 ".repeat(length / 2)} 0 (local.get $depth)))
    ${increments(length % 7)})`;
  const firmware = chain(3, [20, 58, 300, 70, 120, 70].map(table).join(increments(5)));
  const filled = padded(firmware, FULL_BUDGET);
  const recording = twoLives(filled);
  const image = await onPosix(filled, Math.ceil((2 * wasm3Heap(filled).leastBytes) / KIB));
  expect((await expectLockStep(image, recording)).compilations).toBeGreaterThan(onceEach(filled, recording));
});

posixTest("a module that fits whole is compiled only when it loads", async () => {
  const image = await imageFor(TARGETS[0], SYNTHETIC);
  expect((await expectLockStep(image, twoLives(SYNTHETIC))).compilations).toBe(0);
});

describe("what cannot fit", () => {
  const deep = chain(12, increments(500));

  qemuTest("is refused by the build", async () => {
    await expect(onNetduino(deep)).rejects.toThrow(/chain does not fit netduinoplus2 with wasm3: .* bytes of RAM/);
  });

  posixTest("traps if it comes to a board all the same, and harms no later event", async () => {
    const link = await connect(await onPosix(deep, 128));
    await resetModule(link);
    for (let round = 0; round < 3; round++) {
      expect((await deliverEvent(link, event(EventKind.timer, 12))).trap).toBe("too little RAM for the module");
      expect((await deliverEvent(link, event(EventKind.timer, 2))).actions).toMatchObject([{ a: 3000 }]);
    }
  });

  posixTest("is refused at loading if one function is too large", async () => {
    const link = await connect(await onPosix(chain(1, increments(6000)), 128));
    await expect(resetModule(link)).rejects.toThrow("too little RAM for the module");
  });

  qemuTest("compiling at the end of a deep recursion stays inside the stack", async () => {
    const nested = `${"(if (local.get $n) (then".repeat(16)} ${increments(9)} ${"))".repeat(16)}`;
    const firmware = assemble(
      `(func $nested (param $n i32) (result i32) ${nested} (local.get $n))
      (func $recurse (param $n i32) (result i32)
        (if (i32.eqz (local.get $n)) (then (return (call $nested (i32.const 1)))))
        (i32.add (call $recurse (i32.sub (local.get $n) (i32.const 1))) (i32.const 1)))
      ${`(func (local $n i32) ${increments(100)})`.repeat(60)}
      (func ${ENTRY} (call $timer (call $recurse (local.get $a))))`,
      "nested",
    );
    const image = await onNetduino(firmware);
    const link = await connect(image);
    await resetModule(link);
    const recurse = (depth: number) => deliverEvent(link, event(EventKind.timer, depth));
    expect((await recurse(20)).trap).toBe("stack overflow");
    expect((await askUsage(link)).stackBytes).toBeLessThan(image.stackBytes);
    // Once a shallow call has compiled the function, the same depth is no trouble.
    expect((await recurse(0)).actions).toMatchObject([{ a: 28 }]);
    expect((await recurse(20)).actions).toMatchObject([{ a: 48 }]);
  });
});

describe("the least heap", () => {
  const work = increments(300);
  const leastFor = (functions: string, call: string) =>
    wasm3Heap(assemble(`(type $job (func)) ${functions} (func ${ENTRY} ${call})`, "jobs")).leastBytes;
  const jobs = (...calls: string[]) =>
    calls.map((call, i) => `(func $j${i} (type $job) (local $n i32) ${work} ${call})`).join("\n");
  const apart = leastFor(jobs("", "", ""), "(call $j0) (call $j1) (call $j2)");
  const jobBytes = 300 * 7 * 4;

  test.each([
    ["a direct call", jobs("(call $j1)", "", "")],
    ["recursion", jobs("(call $j1)", "(call $j0)", "")],
    [
      "a call through the table",
      `(table 1 1 funcref) (elem (i32.const 0) $j1) ${jobs("(call_indirect (type $job) (i32.const 0))", "", "")}`,
    ],
  ])("has room for two functions that are joined by %s", (_, functions) => {
    expect(leastFor(functions, "(call $j0) (call $j2)")).toBeGreaterThan(apart + jobBytes);
  });
});

describe("full, padded to its whole budget", () => {
  const firmware = padded(profile("full"), FULL_BUDGET);

  testWith(ARM_GCC)("builds for every chip and runtime", async () => {
    expect(firmware.bytes.length).toBeGreaterThanOrEqual(FULL_BUDGET.bytes);
    expect(firmware.memoryBytes).toBeGreaterThanOrEqual(FULL_BUDGET.memoryBytes);
    for (const board of boardNames().map(loadBoard)) {
      for (const runtime of board.toolchain === "arm" ? board.runtimes : []) {
        expect((await buildImage({ board, runtime, firmware })).ramBytes).toBeLessThanOrEqual(board.ram.bytes);
      }
    }
  });

  for (const target of TARGETS) {
    testWith(...target.tools)(`runs on ${target.board} with ${target.runtime}`, async () => {
      const image = await imageFor(target, firmware);
      expect((await expectLockStep(image, barrier(firmware))).stackBytes).toBeLessThan(image.stackBytes);
    });
  }
});
