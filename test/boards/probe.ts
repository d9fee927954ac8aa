/** Test firmware that does what it is told by `command` events, and reports every other event that it gets. */
import binaryen from "binaryen";
import { ActionKind, ACTIONS, EventKind } from "../../host/abi/abi.js";
import { type Firmware, loadFirmware } from "../../host/module/load.js";
import { encodeRecord, type TaggedBytes } from "../../host/records/layout.js";
import { nodeRecords } from "../../host/records/node.js";
import { uint32s } from "../../host/serial/frames.js";
import type { NoticeLine } from "../../host/serial/notices.js";

export const KEY = Buffer.from("8f1c5be2074d39a6c4e07b9153fa2d68", "hex");
export const ADDRESS = 7;
export const MEMORY_BYTES = 1024;
export const MAILBOX = 64;
/** An event of kind k is reported with the tag ECHO + k, as its time, a, b and data. */
const ECHO = 128;

export function nodeSettings(): TaggedBytes[] {
  const { identity, link, sensing } = nodeRecords.settings;
  return [
    encodeRecord(identity, { address: ADDRESS, xMm: -1500, yMm: 2500, zMm: 0 }),
    encodeRecord(link, { slotUs: 3000, txPowerDbm: -6, channel: 15 }),
    encodeRecord(sensing, {
      rangeMm: 6000,
      periodUs: 200_000,
      graceUs: 500_000,
      noiseMm: 0,
      rssiAt1m: -50,
      exponent: 2,
    }),
  ];
}

export function assemble(body: string, name: string, memoryBytes = MEMORY_BYTES): Firmware {
  const imports = Object.entries(ACTIONS).map(
    ([action, { scalars, data }]) =>
      `(import "picket" "${action}" (func $${action} ${"(param i32)".repeat(scalars.length + (data ? 2 : 0))}))`,
  );
  const module = binaryen.parseText(`(module ${imports.join("\n")}
    (memory (export "memory") 1 1)
    (global (export "__heap_base") i32 (i32.const ${memoryBytes}))
    (func (export "picket_abi") (result i32) (i32.const 1))
    (func (export "picket_mailbox") (result i32) (i32.const ${MAILBOX}))
    ${body})`);
  module.setFeatures(binaryen.Features.MVP);
  return loadFirmware(module.emitBinary(), name);
}

export const ENTRY = `(export "picket_event")
  (param $kind i32) (param $now i32) (param $a i32) (param $b i32) (param $length i32)`;

const [X, Y] = [0, 4].map((at) => `(i32.load (i32.const ${MAILBOX + at}))`);
const answer = (value: string) => `(call $timer ${value})`;

/** What a command does besides the actions, by its tag less 32. Each has two operands, X and Y. */
const TRICKS = {
  unreachable: "(unreachable)",
  load: answer(`(i32.load ${X})`),
  poke: `(i32.store ${X} ${Y})`,
  divide: answer(`(i32.div_s ${X} ${Y})`),
  truncate: answer(`(i32.trunc_f32_s (f32.reinterpret_i32 ${X}))`),
  indirect: answer(`(call_indirect (type $unary) ${Y} ${X})`),
  recurse: answer(`(call $recurse ${X})`),
  loop: "(loop $again (br $again))",
  reportAt: `(call $report (i32.const 200) ${X} ${Y})`,
  sendAt: `(call $send (i32.const 1) (i32.const 0) ${X} ${Y})`,
  storeAt: `(call $store ${X} ${Y})`,
  flood: `(loop $again
    (call $report (local.tee $b (i32.add (local.get $b) (i32.const 1))) (i32.const 0) ${Y})
    (br_if $again (i32.lt_u (local.get $b) ${X})))`,
};

export type Order = keyof typeof ActionKind | keyof typeof TRICKS;

/** The command that makes the probe take an action, or do a trick. */
export function order(what: Order, x = 0, y = 0, data: Uint8Array = Buffer.alloc(0)): TaggedBytes {
  const tag = what in ActionKind ? ActionKind[what as keyof typeof ActionKind] : 32 + Object.keys(TRICKS).indexOf(what);
  return { tag, data: Buffer.concat([uint32s(x, y), data]) };
}

/** `mark` is what it reports as `b` of its boot, to tell one probe from another. `padding` makes the module longer. */
export function probe({ mark = 0, atBoot = "" as "" | keyof typeof TRICKS, padding = 0 } = {}): Firmware {
  const actions = Object.entries(ACTIONS).map(([name, { scalars, data }]) => {
    const tail = data ? `(i32.const ${MAILBOX + 8}) (i32.sub (local.get $length) (i32.const 8))` : "";
    return [name, `(call $${name} ${[X, Y].slice(0, scalars.length).join(" ")} ${tail})`];
  });
  const branches = [...actions, ...Object.entries(TRICKS)].map(
    ([name, code]) => `(if (i32.eq (local.get $a) (i32.const ${order(name as Order).tag})) (then ${code} (return)))`,
  );
  const isKind = (kind: number) => `(i32.eq (local.get $kind) (i32.const ${kind}))`;
  return assemble(
    `(type $unary (func (param i32) (result i32)))
    (table 3 3 funcref) (elem (i32.const 0) $recurse $nothing)
    (data (i32.const 400) "probe${"+".repeat(padding)}")
    (func $nothing)
    (func $recurse (type $unary) (param $n i32) (result i32)
      (if (i32.eqz (local.get $n)) (then (return (i32.const 1))))
      (i32.store (i32.const 0) (call $recurse (i32.sub (local.get $n) (i32.const 1))))
      (i32.add (i32.load (i32.const 0)) (local.get $n)))
    (func ${ENTRY}
      (if ${isKind(EventKind.command)} (then ${branches.join("\n")} (return)))
      (if ${isKind(EventKind.boot)} (then (local.set $b (i32.const ${mark})) ${atBoot && TRICKS[atBoot]}))
      (i32.store (i32.const ${MAILBOX - 12}) (local.get $now))
      (i32.store (i32.const ${MAILBOX - 8}) (local.get $a))
      (i32.store (i32.const ${MAILBOX - 4}) (local.get $b))
      (call $report (i32.add (local.get $kind) (i32.const ${ECHO})) (i32.const ${MAILBOX - 12})
        (select (i32.add (local.get $length) (i32.const 12)) (i32.const 128)
          (i32.le_u (local.get $length) (i32.const 116)))))`,
    "probe",
    MEMORY_BYTES + padding,
  );
}

/** The events of one kind that the probe has reported. */
export function seenEvents(lines: NoticeLine[], kind: number, startUs = 0) {
  return lines
    .filter(({ report }) => report === ECHO + kind)
    .map(({ data }) => Buffer.from(data as string, "hex"))
    .map((echo) => ({
      ms: ((echo.readUInt32LE(0) - startUs) >>> 0) / 1000,
      a: echo.readInt32LE(4),
      b: echo.readInt32LE(8),
      data: echo.subarray(12),
    }));
}
