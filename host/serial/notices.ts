import { describeReport } from "../records/index.js";
import { type Frame, Notice } from "./frames.js";

/** One line of `picket monitor`: `t` is seconds since the board started, and there is a `report` or a `notice`. */
export type NoticeLine = Record<string, string | number | boolean>;

const TIME_BYTES = 8;
const STATUS_BYTES = 19;

function describe(type: number, body: Buffer): NoticeLine {
  if (type === Notice.report && body.length >= 4) return describeReport(body.readInt32LE(0), body.subarray(4));
  if (type === Notice.started) return { notice: "started", cause: body.toString() };
  if (type === Notice.trap) return { notice: "trap", message: body.toString() };
  if (type === Notice.warning) return { notice: "warning", message: body.toString() };
  if (type !== Notice.status || body.length < STATUS_BYTES) return { notice: type, data: body.toString("hex") };
  return {
    notice: "status",
    running: body[0] !== 0,
    address: body.readUInt16LE(1),
    events: body.readUInt32LE(3),
    traps: body.readUInt32LE(7),
    radioDropped: body.readUInt32LE(11),
    serialDamaged: body.readUInt32LE(15),
  };
}

/** Turns notices into lines. They are not resent, so a gap in their numbers becomes a line of its own. */
export function noticeReader(onLine: (line: NoticeLine) => void): (frame: Frame) => void {
  let expected: number | undefined;
  return ({ type, number, body }) => {
    if (body.length < TIME_BYTES) return;
    const t = Number(body.readBigUInt64LE(0)) / 1e6;
    const count = type === Notice.started ? 0 : (number - (expected ?? number)) & 0xffff;
    expected = number + 1;
    if (count > 0) onLine({ t, notice: "lost", count });
    onLine({ t, ...describe(type, body.subarray(TIME_BYTES)) });
  };
}
