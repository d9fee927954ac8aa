// Each sentence of "Keeping a schedule" in docs/abi.md, as a script and what must come of it on any host.
import { expect } from "vitest";
import { ABI, EventKind, SendFlag, SendStatus } from "../../../host/abi/abi.js";
import type { Costs } from "../../../host/board/figures.js";
import { work } from "../board/modules.js";
import {
  aim,
  endWindows,
  listenAfterFrames,
  type Outcome,
  radio,
  resendLate,
  type Script,
  type Seen,
  send,
  type Series,
  type Step,
  timestamp,
  windows,
} from "./play.js";

export interface Case extends Script {
  name: string;
  check(outcome: Outcome): void;
}

/** Two nodes' errors together: one's in sending, and the other's in reading the time from a frame. */
const AGREEMENT_US = 100;
/** The most by which a receiver is on before its window: a crystal that runs already is not waited for. */
const EARLY_US = 1200;
const LONGEST = ABI.maxPayloadBytes;
const { broadcast } = ABI;
const { ok, noAck, channelBusy, tooLong, inUse, late } = SendStatus;
const ACK_WAIT_US = 864;
/** Between two copies of a train. A window as long as this and one copy is sure to meet the start of a copy. */
const MOST_GAP_US = 1500;
const BACKOFF_US = 320;

/** Windows at 10, 30, 50, 70 and 90 ms. */
const SERIES: Series = { startUs: 10_000, periodUs: 20_000, lengthUs: 3000 };
const ONCE: Series = { ...SERIES, periodUs: 1_000_000 };

/** One frame, asked for 3 ms before its time. */
const frameAt = (atUs: number, to: number = broadcast, bytes = 10): Step => [atUs - 3000, aim(atUs), send(to, bytes)];
const framesAt = (...timesUs: number[]): Step[] => timesUs.map((atUs) => frameAt(atUs));
const kindsOf = ({ events }: Seen) => events.map(({ kind }) => kind);
const gapsOf = (timesUs: number[]) => timesUs.slice(1).map((atUs, i) => atUs - timesUs[i]);

function expectTimes(timesUs: number[], expectedUs: number[]): void {
  expect(timesUs.map((atUs, i) => (Math.abs(atUs - expectedUs[i]) <= AGREEMENT_US ? expectedUs[i] : atUs))).toEqual(
    expectedUs,
  );
}

function expectBetween(value: number, least: number, most: number): void {
  expect(value).toBeGreaterThanOrEqual(least);
  expect(value).toBeLessThanOrEqual(most);
}

/** Node 2 takes these steps, and node 1 sends at each of the times. */
function hearing(name: string, steps: Step[], heardUs: number[], missedUs: number[], lengthUs?: number): Case {
  const sentUs = [...heardUs, ...missedUs].sort((p, q) => p - q);
  return {
    name,
    lengthUs,
    steps: { 1: framesAt(...sentUs), 2: steps },
    check(seen) {
      expectTimes(seen[1].firstBitsUs, sentUs);
      expectTimes(seen[2].timestampsUs, heardUs);
    },
  };
}

const windowCases: Case[] = [
  {
    name: "an empty window costs no event, and the radio is on for little more than its length",
    steps: { 2: [[0, windows(SERIES)]] },
    check({ 2: seen }) {
      expect(kindsOf(seen)).toEqual([EventKind.timer]);
      expectBetween(seen.radioOnUs / 5, SERIES.lengthUs - 1, SERIES.lengthUs + 700);
    },
  },
  hearing(
    "the receiver works from a window's start to its end",
    [[0, windows(SERIES)]],
    [10_060, 31_900, 50_060, 70_060, 90_060],
    [20_000, 43_500, 63_500, 83_500],
  ),
  hearing("it is off just before and just after", [[0, windows(SERIES)]], [], [10_000 - EARLY_US, 33_300]),
  hearing("a start may be past", [[0, windows({ ...SERIES, startUs: -30_000 })]], [10_100, 30_100], [20_000]),
  // 10,000 periods add 5 ms of fractions.
  hearing(
    "fractions of a period add up, from a start long past",
    [[0, windows({ ...SERIES, startUs: 10_000 - 2e9, periodUs: 200_000, periodFraction: 32_768 })]],
    [15_100],
    [10_100, 20_000],
  ),
  hearing(
    "and from window to window",
    [[0, windows({ startUs: 0, periodUs: 4000, periodFraction: 65_535, lengthUs: 1200 })]],
    [1500 * 4001 + 100],
    [1490 * 4000 + 100 - 500],
    6_020_000,
  ),
  hearing(
    "the two series are kept side by side",
    [[0, windows(SERIES), windows({ ...ONCE, startUs: 20_000 }, 1)]],
    [10_100, 20_100, 30_100],
    [40_100],
  ),
  hearing(
    "one series' end does not close the other's window",
    [[0, windows(SERIES), windows({ ...ONCE, lengthUs: 9000 }, 1)]],
    [16_000],
    [22_000],
  ),
  hearing(
    "a window as long as its period, or longer, never closes",
    [[0, windows({ ...SERIES, lengthUs: -1 })]],
    [20_000, 29_900, 45_000],
    [5000],
  ),
  hearing(
    "`radio(0)` leaves a window open, and a window's end leaves `radio(1)` on",
    [
      [0, windows(SERIES)],
      [10_200, radio(0)],
      [31_000, radio(1)],
    ],
    [11_500, 40_000],
    [20_000],
  ),
  hearing(
    "replacing a series opens its window at once",
    [[20_000, windows({ ...ONCE, lengthUs: 20_000 })]],
    [22_000],
    [15_000, 32_000],
  ),
  hearing(
    "or closes it at once",
    [
      [0, windows({ ...ONCE, lengthUs: 50_000 })],
      [20_000, windows({ ...ONCE, startUs: 40_000 })],
    ],
    [15_000, 40_100],
    [22_000],
  ),
  ...Object.entries({
    "no data": endWindows(),
    "data that is too short": windows(SERIES, 0, ABI.windowsBytes - 1),
    "a period under 1,000": windows({ ...SERIES, periodUs: 999 }),
    "a period over 2^30": windows({ ...SERIES, startUs: 30_000, periodUs: 2 ** 30 + 1 }),
  }).map(([what, code]) =>
    hearing(
      `${what} ends the series`,
      [
        [0, windows(SERIES)],
        [20_000, code],
      ],
      [10_100],
      [30_100],
    ),
  ),
  hearing(
    "periods of 1,000 and 2^30 are kept",
    [
      [0, windows({ ...SERIES, periodUs: 2 ** 30 })],
      [20_000, windows({ ...SERIES, periodUs: 1000 })],
    ],
    [10_100, 25_000],
    [17_000],
  ),
  hearing(
    "other series are ignored",
    [[0, windows(SERIES), ...[2, -1].map((series) => windows({ ...SERIES, startUs: 20_000 }, series))]],
    [10_100],
    [20_100],
  ),
  {
    name: "a unicast is acknowledged in a window, and not outside one",
    steps: { 1: [frameAt(10_500, 2), frameAt(20_000, 2)], 2: [[0, windows(SERIES)]] },
    check(seen) {
      expect(seen[1].results).toEqual([
        [ok, 1],
        [noAck, 1],
      ]);
      expectTimes(seen[2].timestampsUs, [10_500]);
    },
  },
];

/** Node 2's window ends at 13 ms, within the frames that begin at `ACROSS_END_US`. */
const ACROSS_END_US = 12_600;
const HELD: Series = { ...ONCE, holdUs: 30_000 };
/** It opens after two frames have begun together. Either is enough to leave a signal but no whole frame. */
const SPOILED: Series = { ...HELD, startUs: 12_800, lengthUs: 200 };
const longFrame = (to: number = broadcast) => frameAt(ACROSS_END_US, to, LONGEST);

const holdCases = (longestAirUs: number): Case[] => [
  {
    name: "a frame at a window's end is lost without a hold",
    steps: { 1: [longFrame()], 2: [[0, windows(ONCE)]] },
    check: (seen) => expect(seen[2].timestampsUs).toEqual([]),
  },
  {
    name: "a hold lets it in and has it acknowledged, and ends with it",
    steps: { 1: [longFrame(2), frameAt(25_000)], 2: [[0, windows(HELD)]] },
    check(seen) {
      expect(seen[1].results[0]).toEqual([ok, 1]);
      expectTimes(seen[2].timestampsUs, [ACROSS_END_US]);
    },
  },
  {
    name: "a frame for another node ends a hold too, with no event",
    steps: { 1: [longFrame(3), frameAt(25_000)], 2: [[0, windows(HELD)]] },
    check({ 2: seen }) {
      const untilEndUs = ACROSS_END_US + longestAirUs - HELD.startUs;
      expect(kindsOf(seen)).toEqual([EventKind.timer]);
      expectBetween(seen.radioOnUs, untilEndUs - AGREEMENT_US, untilEndUs + EARLY_US + 300);
    },
  },
  {
    name: "a damaged frame does not, and the hold then lasts for holdUs",
    steps: { 1: [longFrame()], 2: [[0, windows(SPOILED)]], 3: [longFrame()] },
    check({ 2: seen }) {
      expect(seen.timestampsUs).toEqual([]);
      expectBetween(seen.radioOnUs, 30_200 - AGREEMENT_US, 30_200 + EARLY_US + 400);
    },
  },
  {
    name: "replacing or ending the series does not end a hold",
    steps: {
      1: [longFrame(), ...framesAt(30_000, 36_000)],
      2: [
        [0, windows({ ...SPOILED, holdUs: -1 })],
        [20_000, windows({ ...ONCE, startUs: 500_000 })],
        [22_000, endWindows()],
      ],
      3: [longFrame()],
    },
    check: (seen) => expectTimes(seen[2].timestampsUs, [30_000]),
  },
  hearing("a quiet channel holds nothing", [[0, windows(HELD)]], [], [15_000]),
  {
    name: "a module that answers a held frame with `radio(1)` hears the next",
    steps: { 1: [longFrame(), frameAt(25_000)], 2: [[0, windows(HELD), listenAfterFrames]] },
    check: (seen) => expectTimes(seen[2].timestampsUs, [ACROSS_END_US, 25_000]),
  },
];

const LENGTHS = [0, 1, 20, 40, 60, 80, 100, LONGEST];
const SPREAD_US = LENGTHS.map((_, i) => 10_000 + 11_003 * i);

const singleCases: Case[] = [
  ...([1, 2] as const).map((from): Case => ({
    name: `an aimed frame of any length from node ${from} begins on time, and its timestamp says so`,
    steps: { [from]: LENGTHS.map((bytes, i) => frameAt(SPREAD_US[i], broadcast, bytes)), 3: [[0, radio(1)]] },
    check(seen) {
      expect(seen[from].results).toEqual(LENGTHS.map(() => [ok, 1]));
      expectTimes(seen[from].firstBitsUs, SPREAD_US);
      expectTimes(seen[3].timestampsUs, SPREAD_US);
    },
  })),
  {
    name: "the radio stays off until it is needed",
    steps: { 1: [[0, aim(80_000), send()]] },
    check({ 1: seen }) {
      expectTimes(seen.firstBitsUs, [80_000]);
      expect(seen.radioOnUs).toBeLessThan(2500);
    },
  },
  {
    name: "a busy channel ends it with 2",
    steps: { 1: [frameAt(10_600)], 3: [frameAt(10_000, broadcast, LONGEST)] },
    check: ({ 1: seen }) => expect([seen.results, seen.firstBitsUs]).toEqual([[[channelBusy, 0]], []]),
  },
  {
    name: "a start that is past ends it with 6, however long ago",
    steps: {
      1: [
        [10_000, aim(9800), send()],
        [20_000, aim(-2e9), send()],
        [30_000, aim(31_000 - 2 ** 31 + 500), send()],
      ],
    },
    check: ({ 1: seen }) =>
      expect([seen.results, seen.firstBitsUs]).toEqual([
        [
          [late, 0],
          [late, 0],
          [late, 0],
        ],
        [],
      ]),
  },
  {
    name: "with too little notice it is on time or not sent",
    steps: { 1: Array.from({ length: 16 }, (_, i): Step => [5000 * (i + 1), aim(5000 * (i + 1) + 150 * i), send()]) },
    check({ 1: { results, firstBitsUs } }) {
      const startsUs = results.flatMap(([status], i) => (status === ok ? [5000 * (i + 1) + 150 * i] : []));
      expect([results.length, results[0][0], results[15][0]]).toEqual([16, late, ok]);
      expect(firstBitsUs).toHaveLength(startsUs.length);
      startsUs.forEach((startUs, i) => expectBetween(firstBitsUs[i] - startUs, -AGREEMENT_US, 150));
    },
  },
  {
    name: "it is not repeated, whatever the flags, and a negative train is none",
    steps: {
      1: [
        frameAt(10_000, 2),
        [20_000, aim(30_000), send(2, 10, SendFlag.immediate)],
        [40_000, aim(50_000, -1), send(2)],
      ],
    },
    check({ 1: seen }) {
      expect(seen.results).toEqual([
        [noAck, 1],
        [noAck, 1],
        [noAck, 1],
      ]);
      expectTimes(seen.firstBitsUs, [10_000, 30_000, 50_000]);
    },
  },
  {
    name: "an aim is for the next send alone, even one that is refused",
    steps: {
      1: [
        [0, aim(80_000), send(broadcast, LONGEST + 1)],
        [10_000, send()],
        [30_000, aim(40_000), send(), aim(90_000), send()],
        [50_000, send()],
      ],
    },
    check({ 1: { results, firstBitsUs } }) {
      expect(results).toEqual([
        [tooLong, 0],
        [ok, 1],
        [inUse, 0],
        [ok, 1],
        [ok, 1],
      ]);
      expectBetween(firstBitsUs[0], 10_000, 15_000);
      expectTimes([firstBitsUs[1]], [40_000]);
      expectBetween(firstBitsUs[2], 50_000, 55_000);
    },
  },
  {
    name: "a node that waits to send keeps its windows",
    steps: { 1: [frameAt(10_500, 2)], 2: [[0, windows(SERIES), aim(40_000), send()]] },
    check(seen) {
      expect(seen[1].results).toEqual([[ok, 1]]);
      expectTimes(seen[2].firstBitsUs, [40_000]);
    },
  },
  {
    name: "`timestamp` is answered before the next frame, and again in a later event",
    steps: {
      1: framesAt(10_000),
      2: [
        [0, radio(1)],
        [30_000, timestamp, timestamp],
      ],
      3: framesAt(12_000),
    },
    check({ 2: seen }) {
      const { frame, timestamp, timer } = EventKind;
      expect(kindsOf(seen)).toEqual([timer, frame, timestamp, frame, timestamp, timer, timestamp, timestamp]);
      expectTimes(seen.timestampsUs, [10_000, 12_000, 12_000, 12_000]);
    },
  },
];

const train = (startUs: number, trainUs: number, to: number = broadcast, bytes = 10): Step => [
  0,
  aim(startUs, trainUs),
  send(to, bytes),
];

const trainCases = (airUs: (bytes: number) => number): Case[] => [
  ...(
    [
      ["broadcast", broadcast, ok],
      ["unicast", 2, noAck],
    ] as const
  ).map(([what, to, status]): Case => ({
    name: `a ${what} train starts on time, waits after each copy, and ends when it is over`,
    steps: { 1: [train(10_000, 50_000, to, LONGEST)] },
    check({ 1: { results, firstBitsUs } }) {
      const mostStepUs = airUs(LONGEST) + MOST_GAP_US;
      expect(results).toEqual([[status, firstBitsUs.length]]);
      expectTimes([firstBitsUs[0]], [10_000]);
      for (const stepUs of gapsOf(firstBitsUs)) expectBetween(stepUs, airUs(LONGEST) + ACK_WAIT_US, mostStepUs);
      // Whether a copy is due at its first bit or at its check of the channel is for the host to say.
      expectBetween(firstBitsUs.at(-1)!, 60_000 - mostStepUs, 60_000 + 400);
    },
  })),
  {
    name: "a train of a second counts all its copies",
    lengthUs: 1_020_000,
    steps: { 1: [train(10_000, 1_000_000)] },
    check({ 1: { results, firstBitsUs } }) {
      expect(results).toEqual([[ok, firstBitsUs.length]]);
      expect(firstBitsUs.length).toBeGreaterThan(400);
    },
  },
  ...[0, 500, 1000, 1500].map((shiftUs): Case => ({
    name: `a train finds a window at ${40_000 + shiftUs} us, and ends with the acknowledgement`,
    steps: {
      1: [train(10_000, 80_000, 2, LONGEST)],
      2: [
        [
          0,
          windows({ startUs: 40_000 + shiftUs, periodUs: 1e6, lengthUs: airUs(LONGEST) + MOST_GAP_US, holdUs: 12_000 }),
        ],
      ],
    },
    check(seen) {
      const { results, firstBitsUs } = seen[1];
      expect(results).toEqual([[ok, firstBitsUs.length]]);
      expectTimes(seen[2].timestampsUs, firstBitsUs.slice(-1));
    },
  })),
  {
    name: "a train that is over before it is asked for still has its first copy",
    steps: { 1: [train(-5000, 2000), [50_000, aim(51_000 - 2 ** 31 + 500, 2000), send()]] },
    check({ 1: { results, firstBitsUs } }) {
      expect(results).toEqual([
        [ok, 1],
        [ok, 1],
      ]);
      expectBetween(firstBitsUs[0], 0, 2500);
    },
  },
  {
    name: "a train that began long ago ends on time",
    steps: { 1: [train(-2e9, 2e9 + 30_000)] },
    check: ({ 1: seen }) => expectBetween(seen.firstBitsUs.at(-1)!, 27_000, 30_400),
  },
  {
    name: "a busy channel puts a copy off by at most four back-off periods at a time",
    steps: { 1: [train(10_600, 20_000)], 3: [frameAt(10_000, broadcast, LONGEST)] },
    check({ 1: { results, firstBitsUs } }) {
      const clearUs = 10_000 + airUs(LONGEST);
      expect(results[0][0]).toBe(ok);
      expectBetween(firstBitsUs[0], clearUs, clearUs + 4 * BACKOFF_US + 700);
    },
  },
  {
    name: "a train of which no copy went out ends with 2",
    steps: { 1: [train(10_600, 1)], 3: [frameAt(10_000, broadcast, LONGEST)] },
    check: ({ 1: seen }) => expect(seen.results).toEqual([[channelBusy, 0]]),
  },
];

/** For every host. `airUs` is the time on the air of a frame with so many bytes of payload. */
export function commonCases(airUs: (bytes: number) => number): Case[] {
  return [...windowCases, ...holdCases(airUs(LONGEST)), ...singleCases, ...trainCases(airUs)];
}

/** For hosts whose events take time. */
export function boardCases({ operations }: Costs): Case[] {
  const busyFor = (us: number) => work(Math.ceil(us / (operations.f64Sqrt + operations.f64Add)));
  return [
    {
      name: "a window that is open when a long event starts goes on receiving and acknowledging",
      steps: {
        1: [frameAt(12_000, 2), frameAt(18_000, 2), frameAt(60_000, 2)],
        2: [
          [0, windows(ONCE)],
          [10_500, busyFor(20_000)],
        ],
      },
      check(seen) {
        const { frame, timestamp } = EventKind;
        expect(seen[1].results).toEqual([
          [ok, 1],
          [ok, 1],
          [noAck, 1],
        ]);
        // Both waited in the queue until after the window.
        expect(kindsOf(seen[2]).slice(2)).toEqual([frame, timestamp, frame, timestamp]);
        expect(seen[2].events[2].atUs).toBeGreaterThan(20_000);
        expectTimes(seen[2].timestampsUs, [12_000, 18_000]);
      },
    },
    hearing(
      "a window that a long event covers is missed, and the next is kept",
      [
        [0, windows(SERIES)],
        [5000, busyFor(12_000)],
      ],
      [30_100],
      [10_500],
    ),
    {
      name: "a long event makes an aimed frame late, and only delays a train",
      steps: {
        1: [
          [0, aim(5000), send(), busyFor(15_000)],
          [50_000, aim(55_000, 2000), send(), busyFor(15_000)],
        ],
      },
      check: ({ 1: seen }) =>
        expect(seen.results).toEqual([
          [late, 0],
          [ok, 1],
        ]),
    },
    {
      name: "an event that is due just before an aimed frame waits for it",
      steps: { 1: [frameAt(10_000), [9500, busyFor(5000)]] },
      check: ({ 1: seen }) => expectTimes(seen.firstBitsUs, [10_000]),
    },
    {
      name: "a module that aims again at each failure still gets its other events",
      steps: {
        1: [
          [10_000, resendLate(1), aim(0), send()],
          [20_000, resendLate(0)],
        ],
      },
      check: ({ 1: seen }) => expectBetween(seen.events.at(-1)!.atUs, 20_000, 25_000),
    },
  ];
}
