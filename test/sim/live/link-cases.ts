// What a gateway does on its serial line. An image must pass the very same cases as the levels that speak for one.
import { setImmediate as turn } from "node:timers/promises";
import { expect } from "vitest";
import { ABI, ActionKind, EventKind } from "../../../host/abi/abi.js";
import { crc32 } from "../../../host/serial/digest.js";
import { type Frame, MAX_BODY_BYTES, Notice, Reply, Request } from "../../../host/serial/frames.js";
import { Link, Refusal, Restart } from "../../../host/serial/link.js";
import { type NoticeLine, noticeReader } from "../../../host/serial/notices.js";
import { sendCommand, shakeHands } from "../../../host/serial/session.js";
import { BYTE_US } from "../../../sim/board/model/uart.js";
import { looping, reacting, report, timer, work } from "../board/modules.js";
import { type Level, LONE, rehearseAt, Terminal, type Test } from "./support.js";

const NONCE = [1, 2, 3, 4, 5, 6, 7, 8];
const answering = reacting({ boot: report(200), command: report(201, 40) + work(20) + report(202, 40) });

function gist({ type, number, body }: Frame): string {
  if (type === Notice.report) return `report ${body.readInt32LE(8)}`;
  if (type === Notice.started) return `started ${body.subarray(8)}`;
  const name = Object.entries(Reply).find(([, value]) => value === type)![0];
  return type === Reply.done ? `done ${number}` : `${name} ${number} ${body}`;
}

async function greeted(level: Level, firmware = answering): Promise<Terminal> {
  const terminal = new Terminal(await rehearseAt(level, LONE, firmware));
  terminal.wait(2);
  expect(terminal.ask(Request.hello, 1, NONCE).map(gist)).toEqual(["done 1"]);
  return terminal;
}

export function linkCases(level: Level, test: Test): void {
  test("the real link greets it, gives commands, reads its notices and learns of a reboot", async () => {
    const rehearsal = await rehearseAt(level, LONE, answering);
    const [serial] = rehearsal.serials;
    const lines: NoticeLine[] = [];
    const wire = {
      name: serial.gateway,
      listen: (onData: (bytes: Uint8Array) => void) => void (serial.onData = onData),
      write: (bytes: Uint8Array) => serial.write(bytes),
      close: async () => {},
    };
    const link = new Link(wire, { timeoutSeconds: 200, onNotice: noticeReader((line) => lines.push(line)) });
    // After a second, the world waits for the link to send again, so that no case depends on the machine's speed.
    const driven = async <T>(promise: Promise<T>): Promise<T> => {
      let [settled, { resent }, steps] = [false, link.counts, 0];
      void promise.catch(() => {}).then(() => (settled = true));
      for (; !settled; await turn()) {
        if (link.counts.resent > resent) [resent, steps] = [link.counts.resent, 0];
        if (steps++ < 50) rehearsal.runUntil(rehearsal.seconds + 0.02);
      }
      return promise;
    };
    rehearsal.runUntil(1.5);
    const { board } = rehearsal.world.site.scenario;
    expect(await driven(shakeHands(link))).toMatchObject({
      board: board?.name ?? "simulated",
      runtime: board?.runtime ?? "simulated",
      moduleBytes: answering.bytes.length,
      moduleCrc: crc32(answering.bytes),
      lastAction: Math.max(...Object.values(ActionKind)),
    });
    await driven(sendCommand(link, 9, Uint8Array.of(1)));
    expect(lines.filter(({ report }) => report).map(({ report }) => report)).toEqual([200, 201, 202]);
    await expect(driven(link.request(0x3f))).rejects.toThrow(Refusal);
    rehearsal.intervene({ action: "reboot", node: "g" });
    rehearsal.runUntil(rehearsal.seconds + 0.5);
    await expect(driven(sendCommand(link, 9, Uint8Array.of(1)))).rejects.toThrow(Restart);
    await driven(shakeHands(link));
    await driven(sendCommand(link, 9, Uint8Array.of(1)));
    expect(lines.filter(({ notice }) => notice === "lost")).toEqual([]);
    await link.close();
  });

  test("it says that it has started, and gives its status each second", async () => {
    const terminal = new Terminal(await rehearseAt(level, LONE, answering));
    let events = 0;
    terminal.rehearsal.world.watch({ event: () => events++ });
    expect(terminal.wait(2).map(gist)).toEqual(["started power or reset", "report 200"]);
    terminal.serial.write(Uint8Array.of(...Array(32).fill(0xc0), 1, 2, 3, 0xc0));
    terminal.wait(4.5);
    const statuses = terminal.lines.filter(({ notice }) => notice === "status");
    expect(statuses.slice(0, 5).map(({ t }) => Number(t).toFixed(1))).toEqual(["1.0", "2.0", "3.0", "4.0", "5.0"]);
    expect(statuses[4]).toMatchObject({ running: true, address: 1, events, traps: 0, radioDropped: 0 });
    expect(statuses[4].serialDamaged).toBe(1);
    expect(terminal.frames.map(({ number }) => number)).toEqual([...terminal.frames.keys()]);
  });

  test("a command's reply follows its reports, and a repeat is answered from memory", async () => {
    const terminal = await greeted(level);
    const commands: number[][] = [];
    terminal.rehearsal.world.watch({
      event: (_, { kind, a, data }) => void (kind === EventKind.command && commands.push([a, ...data])),
    });
    expect(terminal.ask(Request.command, 2, [9, 0xc0, 0xdb]).map(gist)).toEqual(["report 201", "report 202", "done 2"]);
    expect(terminal.ask(Request.command, 2, [9, 0xc0, 0xdb]).map(gist)).toEqual(["done 2"]);
    // The same number with another body is a new host's request, and so is the same body with another number.
    expect(terminal.ask(Request.command, 2, [8]).map(gist)).toEqual(["report 201", "report 202", "done 2"]);
    expect(terminal.ask(Request.command, 3, [8]).map(gist)).toEqual(["report 201", "report 202", "done 3"]);
    expect(commands).toEqual([[9, 0xc0, 0xdb], [8], [8]]);
  });

  test("a repeat that comes during a long event waits for it, and is not carried out", async () => {
    const terminal = await greeted(level, reacting({ command: work(1000) + report(201) }));
    terminal.send(Request.command, 2, [9]);
    terminal.send(Request.command, 2, [9]);
    expect(terminal.wait(2).map(gist)).toEqual(["report 201", "done 2", "done 2"]);
  });

  test("it refuses what is malformed or unknown, and does not answer its own echo", async () => {
    const terminal = await greeted(level);
    expect(
      [
        ...terminal.ask(Request.hello, 2, [1]),
        ...terminal.ask(Request.command, 3),
        ...terminal.ask(Request.command, 4, new Uint8Array(ABI.mailboxBytes + 2)),
        ...terminal.ask(0x3f, 5, new Uint8Array(MAX_BODY_BYTES)),
        ...terminal.ask(Reply.done, 6),
      ].map(gist),
    ).toEqual([
      "refused 2 the request is malformed",
      "refused 3 the request is malformed",
      "refused 4 the request is malformed",
      "refused 5 the request is not expected",
    ]);
  });

  test("it is silent while dead, loses what is written then, and must be greeted again", async () => {
    const terminal = await greeted(level);
    const { rehearsal, serial, frames } = terminal;
    terminal.send(Request.command, 2, [9]);
    rehearsal.intervene({ action: "kill", node: "g" });
    const known = frames.length;
    terminal.wait(3);
    expect([serial.powered, frames.length]).toEqual([false, known]);
    for (let i = 0; i < 50; i++) terminal.send(Request.hello, 3, NONCE);
    rehearsal.intervene({ action: "reboot", node: "g" });
    expect(serial.powered).toBe(true);
    expect(terminal.wait(0.9).map(gist)).toEqual(["started power or reset", "report 200"]);
    expect(frames[known].number).toBe(0);
    expect(terminal.ask(Request.command, 4, [9]).map(gist)).toEqual(["restarted 4 power or reset"]);
    expect(terminal.ask(Request.hello, 5, NONCE).map(gist)).toEqual(["done 5"]);
  });

  test("bytes that were on their way in are lost at a reboot", async () => {
    const terminal = await greeted(level);
    for (let i = 0; i < 50; i++) terminal.send(Request.hello, 3, NONCE);
    terminal.rehearsal.intervene({ action: "reboot", node: "g" });
    expect(terminal.wait(0.9).map(gist)).toEqual(["started power or reset", "report 200"]);
  });

  test("input takes the line's time, and what does not fit its buffer is lost", async () => {
    const terminal = await greeted(level);
    const from = terminal.rehearsal.seconds;
    terminal.serial.write(new Uint8Array(2000).fill(0xc0));
    terminal.send(Request.hello, 2, NONCE);
    terminal.serial.write(new Uint8Array(1_000_000).fill(0xc0));
    terminal.send(Request.hello, 3, NONCE);
    expect(terminal.wait(0.5).map(gist)).toEqual(["done 2"]);
    expect(terminal.frames.findLast(({ type }) => type === Reply.done)!.at - from).toBeCloseTo(0.18, 1);
    expect(terminal.ask(Request.hello, 4, NONCE).map(gist)).toEqual(["done 4"]);
  });

  test("each gateway has a line of its own", async () => {
    const nodes = ["a", "b", "c"].map((id, x) => ({ id, x, y: 0 }));
    const rehearsal = await rehearseAt(level, { nodes, gateway: ["c", "a"] }, answering);
    const [c, a] = [new Terminal(rehearsal, 0), new Terminal(rehearsal, 1)];
    c.wait(2.5);
    c.ask(Request.hello, 1, NONCE);
    c.ask(Request.command, 2, [9]);
    expect(rehearsal.serials.map(({ gateway }) => gateway)).toEqual(["c", "a"]);
    expect([c, a].map(({ lines }) => lines.find(({ address }) => address)!.address)).toEqual([3, 1]);
    expect([c, a].map(({ lines }) => lines.filter(({ report }) => report).length)).toEqual([3, 1]);
  });

  const bursting = reacting({
    command: report(201, 60).repeat(12),
    boot: timer(2.5e6),
    timer: report(202, 60).repeat(3),
  });

  test("reports are dropped only where a board's line has no room, and leave a gap in the numbers", async () => {
    const terminal = await greeted(level, bursting);
    terminal.wait(2);
    const heard = terminal.ask(Request.command, 2, [9]).map(gist);
    terminal.wait(1);
    const lost = terminal.lines.reduce((sum, { count = 0 }) => sum + Number(count), 0);
    expect(heard).toEqual([...Array(12 - lost).fill("report 201"), "done 2"]);
    if (level === "instant") return expect(lost).toBe(0);
    expect(lost).toBeGreaterThanOrEqual(6);
    expect(lost).toBeLessThanOrEqual(9);
    const [first, second] = terminal.frames.filter(
      (frame) => frame.type === Notice.report && gist(frame) === "report 202",
    );
    // A frame of 81 bytes. An image leaves short gaps while its processor is busy.
    const byteTimes = Math.round((1e6 * (second.at - first.at)) / BYTE_US);
    expect(byteTimes).toBeGreaterThanOrEqual(81);
    expect(byteTimes).toBeLessThan(100);
  });

  if (level === "instant") return;

  test("reports that had not left the board die with it", async () => {
    const terminal = await greeted(level, bursting);
    terminal.wait(2);
    terminal.send(Request.command, 2, [9]);
    while (terminal.wait(0.001).length === 0);
    terminal.rehearsal.intervene({ action: "kill", node: "g" });
    expect(terminal.wait(1)).toEqual([]);
  });

  test("a board that hangs answers nothing, and then names its watchdog", async () => {
    const terminal = new Terminal(await rehearseAt(level, LONE, looping()));
    terminal.wait(2.5);
    expect(terminal.ask(Request.hello, 1, NONCE)).toEqual([]);
    while (terminal.wait(0.1).length === 0);
    terminal.wait(0.2);
    expect(terminal.lines.filter(({ cause }) => cause).map(({ cause }) => cause)).toEqual([
      "power or reset",
      "watchdog",
    ]);
    expect(terminal.ask(Request.command, 2, [9]).map(gist)).toEqual(["restarted 2 watchdog"]);
  });
}
