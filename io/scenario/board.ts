import * as z from "zod";
import { InputError } from "../../base/errors.js";
import type { Warn } from "../../base/model.js";
import { boardNames, RUNTIMES, type RuntimeName } from "../../host/board/boards.js";
import type { BoardSpec } from "../../host/board/figures.js";
import { loadBoardSpec } from "../../host/board/spec.js";
import type { Ieee802154, Radio, Scenario } from "../../sim/scenario.js";
import { tagPeriodFor } from "../../station/commission.js";
import type { ScenarioContext } from "./context.js";
import { radio as radioSchema } from "./radio.js";

const name = z.string().min(1).describe("microbit, microbit-v2, or a folder with a board.json and a figures.json");

export const board = z
  .union([name, z.strictObject({ name, runtime: z.enum(RUNTIMES).optional() })])
  .describe("Nodes behave as this board: its processor, radio, sensing and currents");

export interface BoardChoice {
  /** What `loadBoard` takes. */
  source: string;
  runtime?: RuntimeName;
}

export function boardChoice(written: z.output<typeof board>, context: ScenarioContext): BoardChoice {
  const { name, runtime } = typeof written === "string" ? { name: written, runtime: undefined } : written;
  return { source: boardNames().includes(name) || !/[./\\]/.test(name) ? name : context.path(name), runtime };
}

export function boardSpec({ source, runtime }: BoardChoice, context: ScenarioContext): BoardSpec {
  try {
    return loadBoardSpec(source, runtime);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return context.refuse(["board"], error.message);
  }
}

function boardRadio(radio: Radio, { name, radio: own }: BoardSpec, context: ScenarioContext, warn: Warn): Radio {
  const { powersDbm, sensitivityDbm, slotUs, bitsPerSecond, overheadBytes, busyDbm } = own;
  const transceiver = { sensitivityDbm, slotUs, bitsPerSecond, overheadBytes, busyDbm };
  if (radio.model === "lora") return context.refuse(["radio", "model"], `${name} has no LoRa radio`);
  if (!("txPower" in radio)) return { ...radio, transceiver };
  const txPower = powersDbm.findLast((dbm) => dbm <= radio.txPower) ?? powersDbm[0];
  if (txPower !== radio.txPower)
    warn(`radio.txPower: ${name} cannot send at ${radio.txPower} dBm, and uses ${txPower}`);
  return { ...radio, txPower, transceiver };
}

/** The scenario on a board, whose figures take the place of the defaults. */
export function onBoard(scenario: Scenario, board: BoardSpec, context: ScenarioContext): Scenario {
  const { warn } = context.inputs;
  const { sensing, battery, clock } = scenario;
  const unless = <Value>(path: string[], written: Value, boards: Value): Value =>
    context.isWritten(path) ? written : boards;
  for (const path of ["battery.cpuPerEvent", "radio.ccaThreshold", "radio.capture", "clock.start"]) {
    if (context.isWritten(path.split("."))) warn(`${path} has no effect: ${board.name} has its own`);
  }
  if (scenario.hostile?.some(({ airtime }) => !airtime)) {
    context.refuse(["hostile"], "a board hears only frames that take time on the air: remove `airtime: false`");
  }
  const tagPeriod = tagPeriodFor(sensing.period);
  if (tagPeriod > sensing.period)
    warn(`sensing.period: a tag sends only each ${tagPeriod} s, so most scans will miss it`);
  const radio = boardRadio(scenario.radio, board, context, warn);
  // A tag is such a board too, so its signal fades as the nodes' do.
  const budget = "txPower" in radio ? radio : (radioSchema.parse({ model: "ieee802154" }) as Ieee802154);
  const tags = sensing.replay ? sensing : { rssiAt1m: budget.txPower - budget.lossAt1m, exponent: budget.exponent };
  return {
    ...scenario,
    board,
    radio,
    sensing: {
      ...sensing,
      rssiAt1m: unless(["sensing", "rssiAt1m"], sensing.rssiAt1m, tags.rssiAt1m),
      exponent: unless(["sensing", "exponent"], sensing.exponent, tags.exponent),
    },
    battery: {
      ...battery,
      joules: unless(["battery", "joules"], battery.joules, board.batteryJoules),
      sensorMa: unless(["battery", "sensorMa"], battery.sensorMa, 0),
    },
    clock: { start: 0, driftPpm: unless(["clock", "driftPpm"], clock.driftPpm, board.clocks.driftPpm) },
  };
}
