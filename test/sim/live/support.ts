import { buildSiteImages } from "../../../host/board/linked.js";
import type { Firmware } from "../../../host/module/load.js";
import { encodeFrame, type Frame, FrameReader, Notice, WAKE_UP } from "../../../host/serial/frames.js";
import { type NoticeLine, noticeReader } from "../../../host/serial/notices.js";
import { makeScenario, type ScenarioDocument } from "../../../io/scenario/index.js";
import { imagePlatform } from "../../../sim/chip/platform.js";
import { Rehearsal } from "../../../sim/live/rehearsal.js";
import { profile } from "../../support/sim.js";

export type Level = "instant" | "model" | "images";

export type Test = (name: string, body: () => Promise<void>) => void;

export const LONE: ScenarioDocument = { nodes: [{ id: "g", x: 0, y: 0 }], gateway: "g" };

export function rehearse(document: ScenarioDocument, own?: Firmware, warn?: (text: string) => void): Rehearsal {
  const scenario = makeScenario({ seed: 1, ...document });
  return new Rehearsal(scenario, own ?? profile(scenario.firmware), { warn });
}

export async function rehearseAt(
  level: Level,
  document: ScenarioDocument,
  own?: Firmware,
  warn?: (text: string) => void,
): Promise<Rehearsal> {
  if (level === "instant") return rehearse(document, own, warn);
  const scenario = makeScenario({ seed: 1, board: "microbit", ...document });
  const firmware = own ?? profile(scenario.firmware);
  const platform = level === "images" ? imagePlatform(await buildSiteImages(scenario.board!, firmware)) : undefined;
  return new Rehearsal(scenario, firmware, { warn, platform });
}

/** A host that writes single frames, and keeps all that comes back. */
export class Terminal {
  readonly frames: (Frame & { at: number })[] = [];
  readonly lines: NoticeLine[] = [];
  readonly serial;

  constructor(
    readonly rehearsal: Rehearsal,
    gateway = 0,
  ) {
    const [reader, describe] = [new FrameReader(), noticeReader((line) => this.lines.push(line))];
    this.serial = rehearsal.serials[gateway];
    this.serial.onData = (bytes) => {
      for (const frame of reader.push(bytes)) {
        this.frames.push({ ...frame, at: rehearsal.seconds });
        if (frame.type >= Notice.started) describe(frame);
      }
    };
  }

  /** The frames that come in that time, but for status notices. */
  wait(seconds: number): Frame[] {
    const known = this.frames.length;
    this.rehearsal.runUntil(this.rehearsal.seconds + seconds);
    return this.frames.slice(known).filter(({ type }) => type !== Notice.status);
  }

  send(type: number, number: number, body: ArrayLike<number> = []): void {
    this.serial.write(Buffer.concat([WAKE_UP, encodeFrame({ type, number, body: Buffer.from(Array.from(body)) })]));
  }

  ask(type: number, number: number, body?: ArrayLike<number>): Frame[] {
    this.send(type, number, body);
    return this.wait(0.2);
  }
}
