// Plays scripts of actions on three nodes, one after another, from one module that any host can run.
import { ABI, ActionKind, EventKind } from "../../../host/abi/abi.js";
import type { Firmware } from "../../../host/module/load.js";
import type { ScenarioDocument } from "../../../io/scenario/index.js";
import type { Simulation } from "../../../sim/simulation.js";
import { assemble, ENTRY, MAILBOX } from "../../boards/probe.js";

/** Node 2 is as far from 1 as from 3, so their frames spoil each other there. */
export const NODES: ScenarioDocument["nodes"] = [-3, 0, 3].map((x, i) => ({ id: String(i + 1), x, y: 0 }));
export type Address = 1 | 2 | 3;
const ADDRESSES: Address[] = [1, 2, 3];

/** One event's code. All times of a script count from its start. */
export type Step = [atUs: number, ...code: string[]];

export interface Script {
  steps: Partial<Record<Address, Step[]>>;
  /** By when all is over. */
  lengthUs?: number;
}

const USUAL_LENGTH_US = 100_000;
/** After each script, in which the nodes switch everything off. */
const PAUSE_US = 20_000;
/** Every host has booted by then, on any clock. */
export const USUAL_WAIT_US = 600_000;

/** The module's variables. */
const At = {
  address: 600,
  epoch: 604,
  origin: 608,
  step: 612,
  isSynced: 616,
  waits: 620,
  onFrame: 624,
  onSent: 628,
  series: 640,
};
const number = (value: number) => `(i32.const ${value | 0})`;
const get = (at: number) => `(i32.load ${number(at)})`;
const set = (at: number, value: string) => `(i32.store ${number(at)} ${value})`;
const clockAt = (atUs: number) => `(i32.add ${get(At.origin)} ${number(atUs)})`;

export const radio = (on: number) => `(call $radio ${number(on)})`;
export const timestamp = "(call $timestamp)";
export const aim = (startUs: number, trainUs = 0) => `(call $aim ${clockAt(startUs)} ${number(trainUs)})`;
export const send = (to: number = ABI.broadcast, bytes = 10, flags = 0) =>
  `(call $send ${number(to)} ${number(flags)} ${number(768)} ${number(bytes)})`;
export const endWindows = (series = 0) => `(call $windows ${number(series)} ${number(0)} ${number(0)})`;
/** From now on, it answers each frame with `radio(1)`. */
export const listenAfterFrames = set(At.onFrame, number(1));
/** From now on, or no longer, it answers each `sent` with another frame, which is aimed too late. */
export const resendLate = (on: number) => set(At.onSent, number(on));

export interface Series {
  startUs: number;
  periodUs: number;
  periodFraction?: number;
  lengthUs: number;
  holdUs?: number;
}

export function windows(one: Series, series = 0, bytes: number = ABI.windowsBytes): string {
  const fields = [
    clockAt(one.startUs),
    ...[one.periodUs, one.periodFraction ?? 0, one.lengthUs, one.holdUs ?? 0].map(number),
  ];
  const stores = fields.map((field, i) => set(At.series + 4 * i, field));
  return `${stores.join("")} (call $windows ${number(series)} ${number(At.series)} ${number(bytes)})`;
}

const lengthOf = (script: Script) => script.lengthUs ?? USUAL_LENGTH_US;
const startsOf = (scripts: Script[]) =>
  scripts.reduce((starts, script, i) => [...starts, starts[i] + lengthOf(script) + PAUSE_US], [PAUSE_US]);

export const secondsFor = (scripts: Script[], waitUs = USUAL_WAIT_US) => (waitUs + startsOf(scripts).at(-1)!) / 1e6 + 1;

/** A node's steps as one list, with times from the epoch. */
function stepsOf(scripts: Script[], address: Address): Step[] {
  const starts = startsOf(scripts);
  const tidy = [radio(0), endWindows(0), endWindows(1), set(At.onFrame, number(0))];
  const steps = scripts.flatMap((script, i) => {
    const origin = set(At.origin, `(i32.add ${get(At.epoch)} ${number(starts[i])})`);
    const own: Step[] = [...(script.steps[address] ?? []), [lengthOf(script), ...tidy]];
    return own.map(([atUs, ...code]): Step => [starts[i] + atUs, origin, ...code]);
  });
  return [[0, radio(0)], ...steps];
}

/**
 * After `waitUs`, node 1 sends a frame whose first bit is the epoch, from which all three count. Each frame is answered
 * with `timestamp`.
 */
export function scriptModule(scripts: Script[], waitUs = USUAL_WAIT_US): Firmware {
  const lists = ADDRESSES.map((address) => stepsOf(scripts, address));
  const bodies = lists.flatMap((steps) =>
    steps.map(([, ...code], i) => {
      const next = steps.at(i + 1);
      const delay = next && `(i32.sub (i32.add ${get(At.epoch)} ${number(next[0])}) (local.get $now))`;
      const atOnceIfPast = `(select ${delay} ${number(0)} (i32.gt_s ${delay} ${number(0)}))`;
      return `${code.join("\n")} ${next ? `(call $timer ${atOnceIfPast})` : ""}`;
    }),
  );
  const isAddress = (address: number) => `(i32.eq ${get(At.address)} ${number(address)})`;
  const on = (kind: keyof typeof EventKind, code: string) =>
    `(if (i32.eq (local.get $kind) ${number(EventKind[kind])}) (then ${code} (return)))`;
  const sync = `${set(At.isSynced, number(1))} (call $timer ${number(0)})`;
  // A timer reaches only half a turn of the clock.
  const waits = 4;
  const wait = `(call $timer ${number(waitUs / waits)})`;
  return assemble(
    `(type $step (func (param i32)))
    (table ${bodies.length} ${bodies.length} funcref) (elem ${number(0)} ${bodies.map((_, i) => `$step${i}`).join(" ")})
    ${bodies.map((body, i) => `(func $step${i} (type $step) (param $now i32) (local $length i32) ${body})`).join("\n")}
    (func ${ENTRY}
      ${on("setting", `(if (i32.eq (local.get $a) ${number(1)}) (then ${set(At.address, `(i32.load16_u ${number(MAILBOX + 12)})`)}))`)}
      ${on(
        "boot",
        `(if ${isAddress(2)} (then ${set(At.step, number(lists[0].length))}))
        (if ${isAddress(3)} (then ${set(At.step, number(lists[0].length + lists[1].length))}))
        (if ${isAddress(1)} (then ${wait}) (else ${radio(1)}))`,
      )}
      ${on("frame", `${timestamp} (if ${get(At.onFrame)} (then ${radio(1)}))`)}
      ${on("timestamp", `(if (i32.eqz ${get(At.isSynced)}) (then ${set(At.epoch, "(local.get $a)")} ${sync}))`)}
      ${on(
        "sent",
        `(if (i32.eqz ${get(At.isSynced)}) (then ${sync}))
        (if ${get(At.onSent)} (then ${aim(0)} ${send()}))`,
      )}
      ${on(
        "timer",
        `(if ${get(At.isSynced)} (then
          (call_indirect (type $step) (local.get $now) ${get(At.step)})
          ${set(At.step, `(i32.add ${get(At.step)} ${number(1)})`)}
          (return)))
        ${set(At.waits, `(i32.add ${get(At.waits)} ${number(1)})`)}
        (if (i32.lt_u ${get(At.waits)} ${number(waits)}) (then ${wait} (return)))
        ${set(At.epoch, `(i32.add (local.get $now) ${number(10_000)})`)}
        (call $aim ${get(At.epoch)} ${number(0)}) ${send()}`,
      )})`,
    "scripts",
  );
}

export interface SeenEvent {
  kind: number;
  atUs: number;
  a: number;
  b: number;
}

/** What one node did in one script. */
export interface Seen {
  events: SeenEvent[];
  /** Each `sent`. */
  results: [status: number, copies: number][];
  /** What `timestamp` said of each frame that it was given. */
  timestampsUs: number[];
  /** When the first bit went out of each of its frames, acknowledgements aside. */
  firstBitsUs: number[];
  radioOnUs: number;
  joules: number;
}

export type Outcome = Record<Address, Seen>;

/** Runs a simulation of `scriptModule(scripts)`, whose clocks must not drift. Times are true, but for the timestamps. */
export function play(simulation: Simulation, scripts: Script[]): Outcome[] {
  const { world } = simulation;
  const { queue } = world;
  const starts = startsOf(scripts);
  const nothing = (): Seen => ({ events: [], results: [], timestampsUs: [], firstBitsUs: [], radioOnUs: 0, joules: 0 });
  const outcomes = scripts.map((): Outcome => ({ 1: nothing(), 2: nothing(), 3: nothing() }));
  const epochClocksUs: number[] = [];
  let epochUs: number | undefined;
  let playing: number | undefined;

  function readMeters(outcome: Outcome, sign: number): void {
    for (const { address, meter } of world.nodes) {
      const { receive, send } = meter.use().seconds;
      outcome[address as Address].radioOnUs += sign * 1e6 * (receive + send);
      outcome[address as Address].joules += sign * meter.spent;
    }
  }

  function begin(): void {
    epochUs = queue.nowUs;
    scripts.forEach((script, i) => {
      // A little before the nodes' own first steps, and before they tidy up.
      queue.once(queue.nowUs + starts[i] - 500, () => ((playing = i), readMeters(outcomes[i], -1)));
      queue.once(
        queue.nowUs + starts[i] + lengthOf(script) - 500,
        () => ((playing = undefined), readMeters(outcomes[i], 1)),
      );
    });
  }

  world.watch({
    frame({ sender, acknowledges }) {
      if (epochUs === undefined) return begin();
      if (playing === undefined || acknowledges >= 0) return;
      outcomes[playing][(sender + 1) as Address].firstBitsUs.push(queue.nowUs - epochUs - starts[playing]);
    },
    event({ address }, { kind, a, b }) {
      if (kind === EventKind.timestamp) epochClocksUs[address] ??= a;
      if (playing === undefined) return;
      const seen = outcomes[playing][address as Address];
      seen.events.push({ kind, a, b, atUs: queue.nowUs - epochUs! - starts[playing] });
      if (kind === EventKind.sent) seen.results.push([a, b]);
      if (kind === EventKind.timestamp) seen.timestampsUs.push((a - epochClocksUs[address] - starts[playing]) | 0);
    },
    action({ address }, kind, a) {
      if (kind === ActionKind.aim) epochClocksUs[address] ??= a;
    },
  });
  simulation.advance();
  return outcomes;
}
