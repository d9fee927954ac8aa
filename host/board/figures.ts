// What the simulator knows of a board: the figures.json in its folder. docs/boards.md says where each comes from.
import * as z from "zod";
import { OPERATION_CLASSES } from "../module/operations.js";

/**
 * What can draw current, each on top of the board's sleep current. `crystal` and `fastRc` are the sources of the fast
 * clock, and count whenever they run. `uart` counts while it is started, to send or to receive.
 */
export const LOADS = [
  "cpu",
  "receive",
  "send",
  "crystal",
  "fastRc",
  "slowRc",
  "calibration",
  "rtc",
  "watchdog",
  "timer",
  "uart",
  "rng",
  "adc",
  "flash",
  "supplyMonitor",
] as const;
export type Load = (typeof LOADS)[number];

const amount = z.number().nonnegative();
const positive = z.number().positive();

const radio = z.strictObject({
  /** Where one bit in a thousand is wrong. */
  sensitivityDbm: z.number(),
  /** The driver takes the channel for busy above this. */
  busyDbm: z.number(),
  /** The powers that the driver can set, in rising order. */
  powersDbm: z.array(z.number()).min(1),
  bitsPerSecond: positive,
  /** Preamble, address, length, the core's header and the checksum. */
  overheadBytes: positive,
  /** From off to receiving or sending. */
  rampUs: amount,
  /** The usual time from `send` to delivery, both nodes' processors included. */
  slotUs: z.int().positive(),
});

const clocks = z.strictObject({
  driftPpm: amount,
  crystalStartUs: amount,
  /** What the driver allows for that. */
  crystalWaitUs: amount,
  calibrationUs: amount,
  calibrationSeconds: z.int().positive(),
});

/** A loop that cost nothing would never meet the watchdog. */
export const LEAST_JUMP_US = 0.02;

/** Microseconds of processor time. `npm run bench -- fit --write` measures them on the emulator. */
const costs = z.strictObject({
  operations: z
    .record(z.enum(OPERATION_CLASSES), amount)
    .refine(
      ({ branch, call }) => Math.min(branch, call) >= LEAST_JUMP_US,
      `branch and call must be at least ${LEAST_JUMP_US}`,
    ),
  /** From power-on to the first setting. */
  boot: amount,
  /** What an event costs beyond its operations and actions. */
  event: amount,
  /** A `send`, `sample`, `radio`, `sensor` or `windows`. */
  radioAction: amount,
  /** Each byte of a notice: to queue it, and then to send it. */
  noticeByte: amount,
  serialByte: amount,
  /** One turn of the event loop, with the sleep and the waking that follow. */
  turn: amount,
  /** The radio's interrupt, after a frame was received and otherwise. */
  frame: amount,
  radioSwitch: amount,
});

export const figuresSchema = z.strictObject({
  version: z.literal(1),
  milliamps: z.record(z.enum(["sleep", ...LOADS]), amount),
  radio,
  clocks,
  flash: z.strictObject({ wordUs: amount, eraseUs: amount, leastVolts: amount }),
  runtimes: z.partialRecord(z.enum(["wasm3", "wasm2c"]), costs),
});

export type Figures = z.infer<typeof figuresSchema>;
export type Costs = z.infer<typeof costs>;

/** A board with one of its runtimes. */
export interface BoardSpec extends Omit<Figures, "version" | "runtimes"> {
  name: string;
  /** What `loadBoard` takes. */
  source: string;
  runtime: keyof Figures["runtimes"];
  costs: Costs;
  watchdogSeconds: number;
  /** Its RAM less the stack, which is more than a module can have. */
  spareRamBytes: number;
  /** What the core takes a full battery to hold. */
  batteryJoules: number;
  /** The bytes of each of the two pages that hold what a module stores. */
  storePageBytes: number;
}
