/** What only the C shows of a schedule. test/sim/schedule/ has the rules, which it plays on the images too. */
import { describe, expect } from "vitest";
import { Random } from "../../base/random.js";
import { ABI, EventKind, SendStatus } from "../../host/abi/abi.js";
import { uint32s } from "../../host/serial/frames.js";
import { reacting, timer } from "../sim/board/modules.js";
import { ARM_GCC, CC, testWith } from "../support/tools.js";
import { CHIP_BOARDS, greeting, runChip, type Step as ChipStep } from "./chip.js";
import { ACK, beaconOf, DATA, frame, PEER } from "./frames.js";
import { modelBoard, type Step } from "./model.js";
import { ADDRESS, probe } from "./probe.js";
import { command, hello } from "./script.js";

const TURN_US = 2 ** 32;
const BROADCAST = frame(DATA, 1, ABI.broadcast, PEER, Buffer.from("hello"));

/** `fields` are the start, period, fraction, length and hold. */
const windowsAt = (atMs: number, fields: number[], series = 0) =>
  command(atMs, "windows", series, 0, uint32s(...fields));

describe("the core, under ASan and UBSan", () => {
  const test = testWith(CC);
  const framesAt = (...timesMs: number[]) => timesMs.map((atMs): Step => [atMs, "frame", -60, BROADCAST]);

  test("keeps windows and aims alike from 0 and across the clock's wrap", async () => {
    const { run } = await modelBoard(probe());
    for (const startUs of [0, TURN_US - 401_000, TURN_US - 650_000, 2 ** 31 - 401_000]) {
      const clockAt = (ms: number) => (startUs + 1000 * ms) % TURN_US;
      const steps = [
        hello(),
        windowsAt(100, [clockAt(200), 100_000, 0, 3000, 0]),
        ...framesAt(150, 201, 250, 400.5, 402.5, 404, 701),
        command(550, "aim", clockAt(660), 0),
        command(560, "send", ABI.broadcast),
      ];
      const { events } = run(steps, 900, startUs);
      expect(events(EventKind.frame).map(({ ms }) => Math.floor(ms / 100))).toEqual([2, 4, 4, 7]);
      // This board has no radio.
      expect(events(EventKind.sent).map(({ ms, a }) => [Math.round(ms), a])).toEqual([[660, SendStatus.channelBusy]]);
    }
  });

  test("goes on serving a module whatever it gives as a series or an aim", async () => {
    const { run } = await modelBoard(probe());
    const random = new Random(1);
    const edges = [0, 1, 999, 1000, 65_535, 65_536, 2 ** 30, 2 ** 30 + 1, 2 ** 31 - 1, 2 ** 31, TURN_US - 1];
    const value = () => (random.next() < 0.8 ? edges[random.below(edges.length)] : random.uint32());
    const steps: Step[] = [hello()];
    const ROUNDS = 300;
    for (let ms = 100; ms < 100 * (ROUNDS + 1); ms += 100) {
      const start = () => (1000 * ms + value() + random.below(40_000)) % TURN_US;
      steps.push(windowsAt(ms, [start(), value(), value(), value(), value()], random.below(3)), ...framesAt(ms + 5));
      steps.push(
        command(ms + 20, "aim", start(), value()),
        command(ms + 30, "send", PEER),
        command(ms + 40, "timer", 0),
      );
      // A send may have been aimed half an hour ahead, and only a restart frees the radio of it.
      if (ms % 2000 === 0) steps.push(command(ms + 60, "unreachable"));
    }
    const { events, lines } = run(steps, 100 * (ROUNDS + 30));
    expect(events(EventKind.timer).length).toBeGreaterThan(0.45 * ROUNDS);
    expect(lines.findLast(({ notice }) => notice === "status")).toMatchObject({ running: true, traps: ROUNDS / 20 });
  });

  test("forgets the windows, the aim and the last frame of a module that traps", async () => {
    const steps = [
      hello(),
      windowsAt(100, [0, 1000, 0, 1000, 0]),
      command(110, "aim", 10e6, 0),
      ...framesAt(150, 1500),
      command(200, "unreachable"),
      command(1600, "send", ABI.broadcast),
      command(1700, "timestamp"),
    ];
    const { events } = (await modelBoard(probe())).run(steps, 2000);
    expect(events(EventKind.frame)).toHaveLength(1);
    expect(events(EventKind.sent)).toHaveLength(1);
    expect(events(EventKind.timestamp).map(({ a }) => a)).toEqual([0]);
  });
});

describe.each(CHIP_BOARDS)("%s", (board) => {
  const test = testWith(ARM_GCC);
  const RAMP_MS = board === "microbit" ? 0.13 : 0.14;

  /** It sets one series once its clock is calibrated. No host tells it to, as that would keep the crystal on. */
  const scheduled = (periodUs: number, lengthUs: number, holdUs: number, onFrame = "") =>
    reacting({
      boot: timer(100_000),
      timer: `(i32.store (i32.const 512) (i32.add (local.get $now) (i32.const ${periodUs})))
        (i32.store (i32.const 516) (i32.const ${periodUs}))
        (i32.store (i32.const 524) (i32.const ${lengthUs}))
        (i32.store (i32.const 528) (i32.const ${holdUs}))
        (call $windows (i32.const 0) (i32.const 512) (i32.const ${ABI.windowsBytes}))`,
      frame: onFrame,
    });

  test("has its receiver ready for every window, and little else on between them", async () => {
    const { events, spans, onMs } = await runChip(board, [], 6100, { firmware: scheduled(30_007, 2625, 6000) });
    // The reading of the clock came a few microseconds before the probe saw the event.
    const [{ ms: setMs }] = events(EventKind.timer);
    const windows = spans("receive").slice(0, 190);
    const readyMs = windows.map(({ fromMs }, i) => fromMs + RAMP_MS - (setMs + 30.007 * (i + 1)));
    const closedMs = windows.map(({ toMs }, i) => toMs - (setMs + 30.007 * (i + 1) + 2.625));
    expect(windows).toHaveLength(190);
    expect(Math.max(...readyMs)).toBeLessThanOrEqual(0);
    expect(Math.min(...closedMs)).toBeGreaterThan(-0.03);
    const perWindowMs = (load: "cpu" | "receive") => onMs(load, 1000, 6000) / (5000 / 30.007);
    expect(perWindowMs("receive")).toBeLessThan(2.625 + 0.35);
    expect(perWindowMs("cpu")).toBeLessThan(0.5);
  });

  test("keeps the receiver on from a held frame to the `radio(1)` that answers it", async () => {
    const setup = { firmware: scheduled(400_000, 3000, 6000, "(call $radio (i32.const 1))") };
    const [{ toMs: endMs }] = (await runChip(board, [], 600, setup)).spans("receive");
    const long = frame(DATA, 1, ABI.broadcast, PEER, Buffer.alloc(ABI.maxPayloadBytes));
    const { events, spans } = await runChip(board, [[endMs - 0.5, "air", -60, long]], 600, setup);
    expect(events(EventKind.frame)).toHaveLength(1);
    // The radio switches itself off after each frame, and the interrupt starts it again.
    const [before, after, ...more] = spans("receive");
    expect([after.toMs, more]).toEqual([Infinity, []]);
    expect(after.fromMs - before.toMs).toBeLessThan(0.2);
  });

  test("holds a window for noise, until a tag's frame or for the longer of two holds", async () => {
    const steps: ChipStep[] = [
      greeting(),
      command(60, "sensor", 1),
      command(70, "sensor", 0),
      windowsAt(80, [200_000, 200_000, 0, 3000, 50_000]),
      windowsAt(90, [210_000, 200_000, 0, 3000, 10_000], 1),
      [100, "noise", -80],
      [430, "air", -50, beaconOf(42)],
    ];
    const { radioOn, events } = await runChip(board, steps, 500);
    expect([190, 245, 260, 425, 435].map(radioOn)).toEqual([false, true, false, true, false]);
    expect(events(EventKind.frame)).toEqual([]);
  });

  test("does not end a broadcast train for an acknowledgement that claims to be from everyone", async () => {
    const steps: ChipStep[] = [greeting(), command(60, "aim", 100_000, 30_000), command(70, "send", ABI.broadcast)];
    const { sent } = await runChip(board, steps, 200);
    const forged = frame(ACK, sent[2].bytes[1], ADDRESS, ABI.broadcast);
    const { events } = await runChip(board, [...steps, [sent[2].ms + 0.5, "air", -60, forged]], 200);
    expect(events(EventKind.sent)[0].b).toBeGreaterThanOrEqual(sent.length - 1);
  });
});
