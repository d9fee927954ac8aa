/** Boards and their model put the code of a macro in place of each use of it. */
import { expect, test } from "vitest";
import { EventKind, NO_DATA } from "../../host/abi/abi.js";
import { runLocally } from "../../host/board/lock-step.js";
import { inspectModule } from "../../host/module/inspect.js";
import { expandMacros } from "../../host/module/macros.js";
import { deliverEvent, resetModule, shakeHands } from "../../host/serial/session.js";
import { testWith } from "../support/tools.js";
import { assemble, ENTRY } from "./probe.js";
import { imageFor, start, TARGETS } from "./targets.js";

/** Each has two parameters and a result. */
const MACROS = {
  difference: "local.get 0 local.get 1 i32.sub",
  chosen: "local.get 0 local.get 1 global.get $count select",
  loaded: "local.get 0 local.get 1 i32.load offset=200 i32.add",
  narrowed: "local.get 0 local.get 1 f32.const 1.5 i32.trunc_f32_s select",
  twice: "local.get 0 local.get 1 call $difference global.get $large i32.add",
};
const OTHERS = {
  turned: "local.get 1 local.get 0 i32.sub",
  reused: "local.get 0 local.get 1 local.get 0 select",
  branching: "local.get 0 local.get 1 br_if 0 i32.eqz",
  withLocal: "(local i32) local.get 0 local.get 1 i32.add",
  long: "local.get 0 local.get 1 i32.add i32.const 100000 i32.mul i32.const 100000 i32.add",
};
const ALL = Object.entries({ ...MACROS, ...OTHERS });

const FIRMWARE = assemble(
  `(global $large i32 (i32.const 70000)) (global $count (mut i32) (i32.const 0))
  ${ALL.map(([name, code]) => `(func $${name} (export "${name}") (param i32 i32) (result i32) ${code})`).join("\n")}
  (func $same (param i32) (result i32) local.get 0)
  (func $endless call $endless)
  (func ${ENTRY}
    (i32.store (i32.const 204) (global.get $large))
    ${ALL.map(([name]) => `(call $timer (call $same (call $${name} (local.get $a) (local.get $b))))`).join("\n")}
    (global.set $count (local.get $b))
    (if (i32.eqz (local.get $a)) (then (call $endless))))`,
  "macros",
);

test("only a short function that needs no frame is a macro, and a call within one stays", () => {
  const { functions, exportIndex } = inspectModule(expandMacros(FIRMWARE.bytes, inspectModule(FIRMWARE.bytes)));
  const { callees } = functions.get(exportIndex.get("picket_event")!)!;
  const called = ALL.map(([name]) => name).filter((name) => callees.has(exportIndex.get(name)!));
  expect(called).toEqual(["difference", ...Object.keys(OTHERS)]);
});

for (const target of TARGETS.filter(({ board }) => board === "posix")) {
  testWith(...target.tools)(`with ${target.runtime} they do what the calls do in Node`, async () => {
    const [node] = FIRMWARE.createRuntimes(1).nodes;
    const { link } = await start(await imageFor(target, FIRMWARE));
    await shakeHands(link);
    await resetModule(link);
    for (const b of [0, 4, 4, 0]) {
      const event = { kind: EventKind.timer, nowUs: 0, a: 9, b, data: NO_DATA };
      const { trap, actions } = await deliverEvent(link, event);
      expect([trap, actions]).toEqual([undefined, runLocally(node, event).actions]);
    }
  });
}
