// Runs images, and notes how long the processor took for each event and between events, beside what it did then.
import { ActionKind, type NodeEvent } from "../../host/abi/abi.js";
import { buildSiteImages } from "../../host/board/linked.js";
import type { Firmware } from "../../host/module/load.js";
import { OPERATION_CLASSES, type OperationWeights } from "../../host/module/operations.js";
import { makeScenario, type ScenarioDocument } from "../../io/scenario/index.js";
import { Draw } from "../../sim/board/meter.js";
import { reportLineBytes, STATUS_LINE_BYTES } from "../../sim/board/model/core.js";
import { isRadioAction } from "../../sim/board/model/node.js";
import type { ChipNode, Probes } from "../../sim/chip/node.js";
import { imagePlatform } from "../../sim/chip/platform.js";
import { Simulation } from "../../sim/simulation.js";
import { assemble, ENTRY } from "../boards/probe.js";

const OTHERS = [
  "inEvent",
  "betweenEvents",
  "radioAction",
  "noticeByte",
  "serialByte",
  "turn",
  "frame",
  "radioSwitch",
] as const;
export const COLUMNS = [...OPERATION_CLASSES, ...OTHERS];

export interface Row {
  isEvent: boolean;
  /** By COLUMNS. */
  counts: number[];
  us: number;
}

const emptyRow = (isEvent: boolean): Row => ({
  isEvent,
  counts: COLUMNS.map((column) => Number(column === (isEvent ? "inEvent" : "betweenEvents"))),
  us: 0,
});

/** One node's stretch that is under way. */
class Stretch {
  row = emptyRow(false);
  /** Its boot, a stall for flash, and an event in which wasm3 compiles are not fitted. */
  usable = false;
  private cpuUs = 0;
  private serialBytes = 0;

  add(column: (typeof OTHERS)[number], count = 1): void {
    this.row.counts[COLUMNS.indexOf(column)] += count;
  }

  /** Ends it, and begins one of the other kind. */
  turnOver(node: ChipNode, rows: Row[]): number {
    const { row } = this;
    const cpuUs = 1e6 * node.meter.seconds(Draw.cpu);
    this.add("serialByte", node.serialBytes - this.serialBytes);
    row.us = cpuUs - this.cpuUs;
    if (this.usable) rows.push(row);
    [this.row, this.usable, this.cpuUs, this.serialBytes] = [emptyRow(!row.isEvent), true, cpuUs, node.serialBytes];
    return row.us;
  }
}

/** Gives each event again to copies of the module that each count one class of operation. */
function operationCounter(firmware: Firmware, nodes: number): (index: number, event: NodeEvent) => number[] {
  const counters = OPERATION_CLASSES.map((counted) => {
    const weights = Object.fromEntries(OPERATION_CLASSES.map((name) => [name, Number(name === counted)]));
    return firmware.createMeteredRuntimes(nodes, weights as OperationWeights, Infinity);
  });
  return (index, event) =>
    counters.map((counter) => {
      counter.nodes[index].deliver(event, () => {});
      return counter.spent;
    });
}

/** The site must have no reboots. */
export async function rowsOf(site: ScenarioDocument, firmware: Firmware): Promise<{ rows: Row[]; bootsUs: number[] }> {
  const scenario = makeScenario({ seed: 1, ...site });
  const images = await buildSiteImages(scenario.board!, firmware);
  const compiling: Probes = { code_cache_page: ({ index }) => (stretches[index].usable = false) };
  const platform = imagePlatform(images, {
    ...(scenario.board!.runtime === "wasm3" && compiling),
    node_poll: ({ index }) => stretches[index].add("turn"),
    node_send_status: ({ index }) => stretches[index].add("noticeByte", STATUS_LINE_BYTES),
    radio_interrupt: ({ index }) => stretches[index].add("radioSwitch"),
    radio_on_frame({ index }) {
      stretches[index].add("frame");
      stretches[index].add("radioSwitch", -1);
    },
  });
  const simulation = new Simulation(scenario, firmware, { platform });
  const stretches = simulation.world.nodes.map(() => new Stretch());
  const count = operationCounter(firmware, stretches.length);
  const rows: Row[] = [];
  const bootsUs: number[] = [];
  simulation.world.watch({
    event(node, event) {
      const us = stretches[node.index].turnOver(node as ChipNode, rows);
      bootsUs[node.index] ??= us;
      stretches[node.index].row.counts.splice(0, OPERATION_CLASSES.length, ...count(node.index, event));
    },
    action({ index }, kind, _a, _b, data) {
      if (isRadioAction(kind)) stretches[index].add("radioAction");
      if (kind === ActionKind.report) stretches[index].add("noticeByte", reportLineBytes(data.length));
      if (kind === ActionKind.store) stretches[index].usable = false;
    },
    finished: (node) => stretches[node.index].turnOver(node as ChipNode, rows),
  });
  simulation.advance();
  return { rows, bootsUs };
}

const OPERANDS = { i32: [123_456, 789], i64: [123_456_789_012, 98_765], f32: [1234.567, 7.89], f64: [1234.567, 7.89] };
const EXERCISED =
  "i32.add i32.mul i32.div_u i64.add i64.mul f32.add f32.mul f32.div f64.add f64.lt f64.mul f64.div f64.sqrt";

/** A module that, at each tick of its timer, repeats the next of the arithmetic operations. */
export function exerciser(): Firmware {
  const loops = EXERCISED.split(" ").map((name, turn, all) => {
    const type = name.slice(0, 3) as keyof typeof OPERANDS;
    const places = name.endsWith("sqrt") ? [512] : [512, 520];
    const setUp = places.map((at, i) => `(${type}.store (i32.const ${at}) (${type}.const ${OPERANDS[type][i]}))`);
    // The addresses depend on the event, so that no compiler moves the work out of the loop.
    const loads = places.map((at) => `(${type}.load offset=${at} (local.get $a))`);
    return `(if (i32.eq (i32.rem_u (i32.load (i32.const 0)) (i32.const ${all.length})) (i32.const ${turn})) (then
      ${setUp.join(" ")}
      (local.set $length (i32.const 200))
      (loop $again
        (${name.endsWith("lt") ? "i32" : type}.store offset=528 (local.get $b) (${name} ${loads.join(" ")}))
        (br_if $again (local.tee $length (i32.sub (local.get $length) (i32.const 1)))))))`;
  });
  return assemble(
    `(func ${ENTRY}
      (call $timer (i32.const 100000))
      (if (i32.ne (local.get $kind) (i32.const 3)) (then (return)))
      (i32.store (i32.const 0) (i32.add (i32.load (i32.const 0)) (i32.const 1)))
      ${loops.join("\n")})`,
    "exerciser",
  );
}
