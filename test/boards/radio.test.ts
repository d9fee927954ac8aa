/** The MAC and the nRF5 radio driver, on a model of the peripheral that stops at any misuse of its registers. */
import { expect } from "vitest";
import { Random } from "../../base/random.js";
import { ABI, EventKind, ReadingUnit, SendFlag, SendStatus } from "../../host/abi/abi.js";
import { CC, testWith } from "../support/tools.js";
import { command, hello, modelBoard, type Step } from "./model.js";
import { ADDRESS, probe } from "./probe.js";

const test = testWith(CC);
const [DATA, ACK] = [0x10, 0x11];
const PEER = 0x0209;
const BEACON = Buffer.of(1);

const frame = (type: number, number: number, to: number, from: number, payload: Uint8Array = Buffer.alloc(0)) =>
  Buffer.from([type, number, to, to >> 8, from, from >> 8, ...payload]);
const heard = (atMs: number, to: number, number: number, payload = Buffer.from("hello"), dbm = -60): Step => [
  atMs,
  "air",
  dbm,
  frame(DATA, number, to, PEER, payload),
];

async function play(steps: Step[], endMs = 1000) {
  const life = (await modelBoard(probe())).run([hello(), ...steps], endMs);
  return { ...life, sent: life.events(EventKind.sent).map(({ a, b }) => [a, b]) };
}

test("each length around the limit goes out whole, on the channel that was set, or is refused", async () => {
  const lengths = [0, 1, 115, 116, 117, 200];
  const payload = (length: number) => Buffer.alloc(length, length);
  const { only, sent, radioOn } = await play(
    lengths.map((length, i) => command(100 * (i + 1), "send", ABI.broadcast, 0, payload(length))),
  );
  expect(only("tx").map(({ bytes }) => bytes.subarray(2))).toEqual(
    lengths.slice(0, 4).map((length) => frame(DATA, 0, ABI.broadcast, ADDRESS, payload(length)).subarray(2)),
  );
  expect(sent).toEqual(lengths.map((length) => (length <= 116 ? [SendStatus.ok, 1] : [SendStatus.tooLong, 0])));
  // Channel 15 is 2425 MHz, and -8 dBm is the step below -6.
  expect([...Int8Array.from(only("tuning")[0].bytes)]).toEqual([25, -8]);
  expect([50, 150, 950].map(radioOn)).toEqual([false, false, false]);
});

test("a unicast is repeated until it is acknowledged, four times at most", async () => {
  const ignored = [0, 2, 4];
  const { sent, only } = await play([
    ...ignored.flatMap((times, i): Step[] => [[100 * i + 90, "peer", times], command(100 * i + 100, "send", PEER)]),
    [390, "peer", 1],
    command(400, "send", PEER, SendFlag.once),
  ]);
  const { ok, noAck } = SendStatus;
  expect(sent.flat()).toEqual([ok, 1, ok, 3, noAck, 4, noAck, 1]);
  const numbers = only("tx").map(({ bytes }) => bytes[1]);
  expect(numbers.map((number) => (number - numbers[0]) & 0xff)).toEqual([0, 1, 1, 1, 2, 2, 2, 2, 3]);
});

test("nothing is sent on a busy channel, nor two frames at once", async () => {
  const { sent, only } = await play([
    [50, "noise", -70],
    command(100, "send", ABI.broadcast),
    command(100, "send", ABI.broadcast),
    command(300, "send", ABI.broadcast, SendFlag.immediate),
    [400, "noise", -95],
    command(500, "send", ABI.broadcast, SendFlag.immediate),
  ]);
  const { ok, inUse, channelBusy } = SendStatus;
  expect(sent.map(([status]) => status)).toEqual([inUse, channelBusy, channelBusy, ok]);
  expect(only("tx").map(({ ms }) => Math.floor(ms / 10))).toEqual([50]);
});

test("the module hears sound frames for it while it listens, and each unicast once", async () => {
  const longest = Buffer.alloc(ABI.maxPayloadBytes, 9);
  const { events, only, radioOn } = await play([
    heard(50, ADDRESS, 1),
    command(100, "radio", 1),
    heard(150, ABI.broadcast, 2, longest, -81),
    heard(200, ADDRESS, 3),
    heard(250, ADDRESS, 3),
    heard(300, ADDRESS + 1, 4),
    [350, "garbled", -60, frame(DATA, 5, ADDRESS, PEER)],
    heard(400, ADDRESS, 6, Buffer.alloc(ABI.maxPayloadBytes + 1)),
    [450, "air", -60, Buffer.of(DATA, 7)],
    heard(500, ADDRESS, 8),
    heard(500.05, ADDRESS, 9),
    command(600, "radio", 0),
    heard(650, ADDRESS, 10),
  ]);
  expect(events(EventKind.frame)).toMatchObject([
    { a: PEER | (ABI.broadcast << 16), b: -81, data: longest },
    { a: PEER | (ADDRESS << 16), b: -60, data: Buffer.from("hello") },
  ]);
  const acks = only("tx");
  expect(acks.map(({ bytes }) => bytes)).toEqual([3, 3].map((number) => frame(ACK, number, PEER, ADDRESS)));
  // The frame took 160 us. Its sender needs 144 us to turn round, and waits 864 us for an answer that takes 120.
  expect(acks[0].ms - 200.16).toBeGreaterThan(0.144);
  expect(acks[0].ms - 200.16).toBeLessThan(0.864 - 0.12);
  expect([50, 550, 650].map(radioOn)).toEqual([false, true, false]);
});

test("a frame that finds the queue full is counted, and not acknowledged", async () => {
  // Each report keeps the module busy for some milliseconds.
  const burst = Array.from({ length: 12 }, (_, i) => heard(200 + 0.8 * i, ADDRESS, i));
  const { events, only, lines } = await play([command(100, "radio", 1), ...burst], 1100);
  const taken = events(EventKind.frame).length;
  expect(taken).toBeLessThan(burst.length);
  expect(only("tx")).toHaveLength(taken);
  expect(lines.at(-1)).toMatchObject({ notice: "status", radioDropped: burst.length - taken });
});

test("a sample tells a quiet window from one with energy or a frame in it, and the radio then sleeps", async () => {
  const { events, radioOn } = await play([
    ...[100, 200, 300].map((ms) => command(ms, "sample", 10_000)),
    [205, "noise", -70],
    [205.2, "noise", -100],
    heard(305, ADDRESS + 1, 1, Buffer.alloc(0), -92),
  ]);
  expect(events(EventKind.channel).map(({ a, ms }) => [a, Math.floor(ms)])).toEqual([
    [0, 110],
    [1, 210],
    [1, 310],
  ]);
  expect([105, 150, 350].map(radioOn)).toEqual([true, false, false]);
});

test("a scan gives each tag's mean strength, and keeps the strongest when there are too many", async () => {
  const beacon = (ms: number, tag: number, dbm: number): Step => [
    ms,
    "air",
    dbm,
    frame(DATA, 0, ABI.broadcast, tag, BEACON),
  ];
  const crowd = Array.from({ length: 40 }, (_, i) => beacon(320 + 2 * i, 100 + i, -90 + i));
  const { events } = await play([
    command(100, "sensor", 1),
    beacon(150, 5, -60),
    beacon(170, 6, -80),
    beacon(190, 5, -63),
    ...crowd,
  ]);
  const scans = events(EventKind.scan);
  const readings = scans.map(({ data }) =>
    Array.from({ length: data.length >> 3 }, (_, i) => [data.readUInt16LE(8 * i), data.readInt32LE(8 * i + 4)]),
  );
  expect(scans.map(({ a, ms }) => [a, Math.floor(ms)])).toEqual(
    [300, 500, 700].map((ms) => [ReadingUnit.centiDbm, ms]),
  );
  expect(readings[0].flat()).toEqual([5, -6150, 6, -8000]);
  // The probe can report only the first 14.
  expect(readings[1].map(([tag]) => tag - 100)).toEqual([32, 33, 34, 35, 36, 37, 38, 39, 8, 9, 10, 11, 12, 13]);
  expect(readings[2]).toEqual([]);
  expect(events(EventKind.frame)).toEqual([]);
});

test("under any timing of frames and actions the driver keeps the rules, and every send gets its result", async () => {
  const { run } = await modelBoard(probe());
  for (let seed = 1; seed <= 10; seed++) {
    const random = new Random(seed);
    const bytes = (most: number) => Buffer.from(Array.from({ length: random.below(most) }, () => random.below(256)));
    const somebody = () => [ADDRESS, PEER, ABI.broadcast][random.below(3)];
    const steps: Step[] = [hello(), [2, "peer", 20]];
    let sends = 0;
    for (let ms = 50; ms < 3000; ms += 15) {
      const what = (["send", "send", "radio", "sample", "sensor"] as const)[random.below(5)];
      const x = what === "send" ? somebody() : random.below(what === "sample" ? 3000 : 2);
      steps.push(command(ms, what, x, random.below(4), bytes(120)));
      sends += Number(what === "send");
      // Timed to end just as the action is carried out, or while it is.
      steps.push(heard(ms - random.between(0.1, 0.2), somebody(), random.below(256), bytes(2)));
      steps.push([
        ms + random.between(0, 4),
        "air",
        -60,
        random.below(2) ? bytes(256) : frame(DATA, ms, ADDRESS, PEER),
      ]);
    }
    steps.push(command(3500, "radio", 0), command(3510, "sensor", 0));
    const { events, radioOn } = run(steps, 3600);
    expect(events(EventKind.sent), `seed ${seed}`).toHaveLength(sends);
    expect(events(EventKind.frame).length).toBeGreaterThan(10);
    expect(radioOn(3590)).toBe(false);
  }
});
