/** Drives the board in model/: the real C core and radio driver, under ASan and UBSan, in simulated time. */
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { packagePath } from "../../base/paths.js";
import { loadBoard } from "../../host/board/boards.js";
import { buildImage } from "../../host/board/build.js";
import { imageContent } from "../../host/board/image-file.js";
import { withSettings } from "../../host/board/settings.js";
import type { Firmware } from "../../host/module/load.js";
import type { TaggedBytes } from "../../host/records/layout.js";
import { encodeFrame, type Frame, FrameReader, Notice, Request } from "../../host/serial/frames.js";
import { type NoticeLine, noticeReader } from "../../host/serial/notices.js";
import { scratch } from "../support/cli.js";
import { KEY, nodeSettings, order, seenEvents } from "./probe.js";

type Verb = "serial" | "air" | "garbled" | "noise" | "peer" | "battery" | "cut" | "end";
export type Step = [atMs: number, verb: Verb, number?: number, bytes?: Uint8Array];

let number = 0;
export const request = (atMs: number, type: number, body: Uint8Array = Buffer.alloc(0)): Step => [
  atMs,
  "serial",
  0,
  encodeFrame({ type, number: ++number & 0xffff, body: Buffer.from(body) }),
];
export const hello = (atMs = 1): Step => request(atMs, Request.hello, Buffer.alloc(8));

/** Tells the probe what to do. */
export function command(atMs: number, ...what: Parameters<typeof order>): Step {
  const { tag, data } = order(...what);
  return request(atMs, Request.command, Buffer.concat([Buffer.of(tag), data]));
}

export async function modelBoard(firmware: Firmware, settings: TaggedBytes[] = nodeSettings()) {
  const board = loadBoard(packagePath("test/boards/model"));
  const image = await buildImage({ board, firmware, runtime: "wasm3", sanitize: true });
  const flashFile = join(scratch(), "flash.bin");
  writeFileSync(flashFile, imageContent(withSettings(image, settings, KEY), "bin"));

  /** One life of the board, from power-on. Its flash lasts to the next. */
  function run(steps: Step[], endMs: number, startUs = 0) {
    const input = [...steps, [endMs, "end"] as Step]
      .sort((p, q) => p[0] - q[0])
      .map(([ms, verb, value = 0, bytes = []]) =>
        [startUs + Math.round(1000 * ms), verb, value, `x${Buffer.from(bytes).toString("hex")}\n`].join(" "),
      )
      .join("");
    const options = { input, encoding: "utf8", maxBuffer: 1 << 28, env: { ASAN_OPTIONS: "detect_leaks=0" } } as const;
    const { status, stdout, stderr } = spawnSync(image.program, [flashFile, String(startUs)], options);
    expect(status, stderr).toBe(0);

    const output = stdout.split("\n").map((line) => {
      const [us, what, hex = ""] = line.split(" ");
      return { ms: (Number(us) - startUs) / 1000, what, bytes: Buffer.from(hex, "hex") };
    });
    const only = (wanted: string) => output.filter(({ what }) => what === wanted);
    const reader = new FrameReader();
    const frames: Frame[] = reader.push(Buffer.concat(only("serial").map(({ bytes }) => bytes)));
    expect(reader.damaged).toBe(0);
    const lines: NoticeLine[] = [];
    frames.filter(({ type }) => type >= Notice.started).forEach(noticeReader((line) => lines.push(line)));
    return {
      only,
      lines,
      replies: frames.filter(({ type }) => type < Notice.started),
      events: (kind: number) => seenEvents(lines, kind, startUs),
      /** Whether the radio drew current at this time. */
      radioOn: (atMs: number) => output.findLast(({ what, ms }) => /^o(n|ff)$/.test(what) && ms <= atMs)?.what === "on",
    };
  }
  return { run, flashFile, board };
}
