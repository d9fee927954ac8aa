import { describeReport } from "../records/index.js";
import type { TaggedBytes } from "../records/layout.js";
import { type Frame, Notice } from "./frames.js";

/** One line of `picket monitor`: `t` is seconds since the board started, and there is a `report` or a `notice`. */
export type NoticeLine = Record<string, string | number | boolean>;

const TIME_BYTES = 8;
const TAG_BYTES = 4;
const STATUS_BYTES = 19;

/** The module's record, if the frame is the notice of one. */
export function recordIn({ type, body }: Frame): TaggedBytes | undefined {
  if (type !== Notice.report || body.length < TIME_BYTES + TAG_BYTES) return undefined;
  return { tag: body.readInt32LE(TIME_BYTES), data: body.subarray(TIME_BYTES + TAG_BYTES) };
}

/** Seconds since the board started. */
export const uptimeIn = ({ body }: Frame): number =>
  body.length < TIME_BYTES ? 0 : Number(body.readBigUInt64LE(0)) / 1e6;

export function describeNotice(frame: Frame): NoticeLine {
  const record = recordIn(frame);
  if (record) return describeReport(record.tag, record.data);
  const { type } = frame;
  const body = frame.body.subarray(TIME_BYTES);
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
export function noticeReader(onLine: (line: NoticeLine, record?: TaggedBytes) => void): (frame: Frame) => void {
  let expected: number | undefined;
  return (frame) => {
    const { type, number, body } = frame;
    if (body.length < TIME_BYTES) return;
    const t = uptimeIn(frame);
    const count = type === Notice.started ? 0 : (number - (expected ?? number)) & 0xffff;
    expected = number + 1;
    if (count > 0) onLine({ t, notice: "lost", count });
    onLine({ t, ...describeNotice(frame) }, recordIn(frame));
  };
}
