/**
 * The firmware ABI, written once. `npm run generate` makes the AssemblyScript and C sides from this file, and
 * docs/abi.md explains it. Numbers here are never reused or changed.
 *
 * Every import returns nothing, so a node is a pure function from (state, event) to (state, actions). That is
 * what lets a board on a serial port answer an event in one round trip.
 */

export const ABI = {
  version: 1,
  /** Size of the buffer, at `picket_mailbox()`, into which the host copies an event's data. */
  mailboxBytes: 256,
  /** A 127-byte 802.15.4 frame, less its header with short addresses and its checksum. */
  maxPayloadBytes: 116,
  maxReportBytes: 128,
  storeBytes: 32,
  /** One reading of a scan: u16 target, two zero bytes, i32 value. */
  readingBytes: 8,
  broadcast: 0xffff,
  /** Series of listening windows that a host keeps at once. */
  windowSeries: 2,
  /** One series: u32 startUs, periodUs, periodFraction (of a microsecond, in 65536ths), lengthUs and holdUs. */
  windowsBytes: 20,
} as const;

/** Calls into the node: `picket_event(kind, nowUs, a, b, length)`, with `length` bytes in the mailbox. */
export const EventKind = {
  /** a: tag; data: the record. All settings come before `boot`. */
  setting: 1,
  /** a: a random seed; data: the bytes last stored. The radio and the sensor are off. */
  boot: 2,
  timer: 3,
  /** a: source address, plus destination address << 16; b: signal strength in dBm; data: the payload. */
  frame: 4,
  /** Follows each `send`. a: a SendStatus; b: times that the frame went on the air. */
  sent: 5,
  /** a: a ReadingUnit; data: one reading for each target sensed. Of a run of empty scans only the first is sure to come. */
  scan: 6,
  /** Follows `move` or `halt`. a, b: where the node reckons that it is, in millimetres. */
  arrival: 7,
  /** Follows `measure`. a: the share of charge left, of 65535; b: whole joules left. */
  battery: 8,
  /** Follows `sample`. a: 1 if the channel carried a signal at any time in the window. */
  channel: 9,
  /** The base station speaks to a running node. a: tag; data: the record. */
  command: 10,
  /** Follows `timestamp`, before any other frame. a: the node's clock when the frame's first bit came. */
  timestamp: 11,
} as const;

/** Calls out of the node, imported from module `picket`. */
export const ActionKind = {
  send: 1,
  timer: 2,
  radio: 3,
  sample: 4,
  sensor: 5,
  move: 6,
  halt: 7,
  store: 8,
  report: 9,
  measure: 10,
  windows: 11,
  aim: 12,
  timestamp: 13,
} as const;

export interface ActionShape {
  /** Names of the action's i32 arguments, which a host calls `a` and `b`. */
  readonly scalars: readonly string[];
  /** Whether a pointer and a length follow them. */
  readonly data: boolean;
  readonly meaning: string;
}

export const ACTIONS: Readonly<Record<keyof typeof ActionKind, ActionShape>> = {
  send: {
    scalars: ["destination", "flags"],
    data: true,
    meaning: "Sends a frame, one at a time, waking the radio for it if need be. A unicast is acknowledged.",
  },
  timer: {
    scalars: ["delayUs"],
    data: false,
    meaning: "Sets the one timer, counted from this event's time. A negative delay cancels it.",
  },
  radio: { scalars: ["on"], data: false, meaning: "Starts or stops listening. A frame half received is lost." },
  sample: {
    scalars: ["windowUs"],
    data: false,
    meaning: "Listens for a window, then tells whether the channel was busy. Replaces a window that is open.",
  },
  sensor: { scalars: ["on"], data: false, meaning: "Starts or stops periodic scans." },
  move: { scalars: ["xMm", "yMm"], data: false, meaning: "Drives straight to a place. Replaces a move under way." },
  halt: { scalars: [], data: false, meaning: "Stops the motor." },
  store: { scalars: [], data: true, meaning: "Replaces the bytes that outlive a reboot." },
  report: { scalars: ["tag"], data: true, meaning: "Hands a record to whoever watches this node." },
  measure: { scalars: [], data: false, meaning: "Asks for the battery's state." },
  windows: {
    scalars: ["series"],
    data: true,
    meaning: "Replaces a series of listening windows, which the host then keeps. No data ends the series.",
  },
  aim: {
    scalars: ["startUs", "trainUs"],
    data: false,
    meaning: "Makes the next send start when the node's clock reads `startUs`, and repeat its frame for `trainUs`.",
  },
  timestamp: { scalars: [], data: false, meaning: "Asks when the last frame that the module was given began." },
};

export const SendFlag = {
  /** Skip the random back-off; the channel is still checked once. */
  immediate: 1,
  /** Do not repeat a unicast that is not acknowledged. */
  once: 2,
} as const;

export const SendStatus = {
  ok: 0,
  noAck: 1,
  channelBusy: 2,
  tooLong: 3,
  /** An earlier send has not ended. */
  inUse: 4,
  dutyCycle: 5,
  /** A single aimed frame could not start on time, and was not sent. */
  late: 6,
} as const;

export const ReadingUnit = { millimetres: 0, centiDbm: 1 } as const;

export interface NodeEvent {
  kind: number;
  /** The node's own clock, which wraps at 2^32. */
  nowUs: number;
  a: number;
  b: number;
  data: Uint8Array;
}

export const NO_DATA: Uint8Array = new Uint8Array(0);

/** Takes a node's actions in order. Unused scalars are 0, and `data` is only valid during the call. */
export type ActionSink = (kind: number, a: number, b: number, data: Uint8Array) => void;

/** One node's firmware: a module in this process, or a board. */
export interface NodeRuntime {
  /** Forgets everything, as at power-on. */
  reset(): void;
  /** Runs one event to its end; throws if the firmware traps. The caller may reuse `event` afterwards. */
  deliver(event: NodeEvent, act: ActionSink): void;
}
