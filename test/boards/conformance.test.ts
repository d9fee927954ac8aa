/** One suite for every board and runtime: in lock step, each must do just what the module does in Node. */
import { describe, expect } from "vitest";
import { Random } from "../../base/random.js";
import { ActionKind, EventKind, type NodeEvent, NO_DATA } from "../../host/abi/abi.js";
import { runLocally } from "../../host/board/lock-step.js";
import type { Firmware } from "../../host/module/load.js";
import { askUsage, deliverEvent, resetModule, shakeHands } from "../../host/serial/session.js";
import { testWith } from "../support/tools.js";
import { arithmetic, arithmeticEvents } from "./arithmetic.js";
import { MEMORY_BYTES, type Order, order, probe } from "./probe.js";
import { imageFor, start, type Target, TARGETS } from "./targets.js";

const PROBE = probe();

function command(what: Order, x = 0, y = 0, bytes?: Uint8Array): NodeEvent {
  const { tag, data } = order(what, x, y, bytes);
  return { kind: EventKind.command, nowUs: 0xfffffff0, a: tag, b: 0, data };
}

async function pair(target: Target, firmware: Firmware) {
  const image = await imageFor(target, firmware);
  const { link } = await start(image);
  expect(await shakeHands(link)).toMatchObject({ board: target.board, runtime: target.runtime });
  await resetModule(link);
  const [local] = firmware.createRuntimes(1).nodes;
  async function agree(event: NodeEvent, label = "") {
    const [board, node] = [await deliverEvent(link, event), runLocally(local, event)];
    expect(board.actions, label).toEqual(node.actions);
    expect(board.trap !== undefined, `${label} ${board.trap ?? node.trap}`).toBe(node.trap !== undefined);
    return board;
  }
  return { image, link, agree };
}

describe.each(TARGETS)("$board with $runtime", (target) => {
  const test = testWith(...target.tools);

  test("passes every action, event and trap as Node does", async () => {
    const { link, agree } = await pair(target, PROBE);
    const random = new Random(1);
    const bytes = (length: number) => Uint8Array.from({ length }, () => random.below(256));
    for (const name of Object.keys(ActionKind) as Order[]) {
      const { actions } = await agree(command(name, random.uint32(), random.uint32(), bytes(32)), name);
      expect(actions).toHaveLength(1);
    }
    for (const length of [0, 1, 116, 255, 256]) {
      await agree({ kind: EventKind.frame, nowUs: random.uint32(), a: -1, b: -(2 ** 31), data: bytes(length) });
    }

    // Replies far longer than the board's buffer.
    expect((await agree(command("flood", 40, 128))).actions).toHaveLength(40);
    expect((await agree(command("sendAt", 0, MEMORY_BYTES))).actions[0].data).toHaveLength(MEMORY_BYTES);

    const sound: [Order, number, number][] = [
      ["load", MEMORY_BYTES - 4, 0],
      ["poke", 501, 0x12345678],
      ["load", 502, 0],
      ["indirect", 0, 3],
      ["recurse", 10, 0],
      ["reportAt", MEMORY_BYTES, 0],
    ];
    for (const step of sound) expect((await agree(command(...step), String(step))).trap).toBeUndefined();
    const traps: [Order, number, number][] = [
      ["unreachable", 0, 0],
      ["load", -1, 0],
      ["divide", 1, 0],
      ["divide", -(2 ** 31), -1],
      ["truncate", 0x7fc00000, 0],
      ["truncate", 0x4f000000, 0],
      ["indirect", 1, 0],
      ["indirect", 2, 0],
      ["indirect", 3, 0],
      ["reportAt", 0, 129],
      ["storeAt", 0, 33],
      ["sendAt", MEMORY_BYTES - 3, 4],
      ["sendAt", 8, -4],
      ["recurse", 1e7, 0],
    ];
    for (const step of traps) expect((await agree(command(...step), String(step))).trap).toBeDefined();

    // Here a board is stricter than Node, which gives the module a whole page.
    for (const what of ["load", "poke"] as const) {
      expect((await deliverEvent(link, command(what, MEMORY_BYTES - 3))).trap).toMatch(/out of bounds/);
    }
    await resetModule(link);
    expect((await deliverEvent(link, command("load", 501))).actions[0].a).toBe(0);
    expect((await deliverEvent(link, command("load", 400))).actions[0].a).toBe(Buffer.from("prob").readInt32LE());
  });

  test("stops runaway recursion inside its stack, and a loop by its watchdog", async () => {
    const { image, link } = await pair(target, PROBE);
    expect((await deliverEvent(link, command("recurse", 1e7))).trap).toBe("stack overflow");
    expect((await askUsage(link)).stackBytes).toBeLessThan(image.stackBytes);
    await expect(deliverEvent(link, command("loop"))).rejects.toThrow(/restarted \(watchdog\)/);
    await shakeHands(link);
    await resetModule(link);
    const boot = { kind: EventKind.boot, nowUs: 0, a: 1, b: 0, data: NO_DATA };
    expect((await deliverEvent(link, boot)).actions).toHaveLength(1);
  });

  test("does integer and floating-point arithmetic bit for bit as Node does", async () => {
    const { agree } = await pair(target, arithmetic());
    for (const { name, event } of arithmeticEvents(Number(process.env.PICKET_ROUNDS ?? 2))) {
      await agree(event, `${name} of ${Buffer.from(event.data).toString("hex")}`);
    }
  });
});
