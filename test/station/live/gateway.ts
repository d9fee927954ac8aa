// A gateway's end of the serial line, written apart from the firmware, for reports that a test makes up.
import { ABI } from "../../../host/abi/abi.js";
import { decodeRecord, encodeRecord, type TaggedBytes } from "../../../host/records/layout.js";
import { localizationRecords } from "../../../host/records/localization.js";
import { networkRecords } from "../../../host/records/network.js";
import { trackingRecords } from "../../../host/records/tracking.js";
import {
  encodeFrame,
  FrameReader,
  LINK_VERSION,
  Notice,
  Reply,
  Request,
  uint32s,
} from "../../../host/serial/frames.js";
import { collected } from "../support.js";

const { pickup, bulletin } = networkRecords.settings;
/** As many as a board's serial queue holds. */
const REPORTS_IN_PICKUP = 7;

export const heartbeat = ({ x = 0, y = 0, parent = 1, charge = 255, sensing = 1 } = {}) =>
  encodeRecord(networkRecords.reports.heartbeat, { xMm: 1000 * x, yMm: 1000 * y, parent, charge, sensing });
export const fix = (target: number, x: number, y: number, uncertainty = 0.1) =>
  encodeRecord(localizationRecords.reports.fix, {
    ...{ target, xMm: 1000 * x, yMm: 1000 * y, uncertaintyMm: 1000 * uncertainty, ageUs: 0, ranges: 3 },
  });
export const hold = (target: number) => encodeRecord(trackingRecords.reports.hold, { target });
export const release = (target: number) => encodeRecord(trackingRecords.reports.release, { target });

export class MadeUpGateway {
  /** False: it sends each report as it comes and ignores pickups, as a gateway of the first release does. */
  keeps = true;
  /** False: it hears nothing. */
  answers = true;
  linkVersion = LINK_VERSION;
  readonly bulletins: Buffer[] = [];
  queue: { origin: number; sequence: number; record: TaggedBytes; madeAt: number }[] = [];
  private readonly reader = new FrameReader();
  private readonly sequences = new Map<number, number>();
  private notices = 0;

  constructor(
    public write: (bytes: Uint8Array) => void,
    private readonly seconds: () => number,
    public address = 1,
  ) {}

  report(origin: number, record: TaggedBytes, { age = 0, sequence = (this.sequences.get(origin) ?? 0) + 1 } = {}) {
    this.sequences.set(origin, sequence);
    this.queue.push({ origin, sequence: sequence & 0xffff, record, madeAt: this.seconds() - age });
    if (!this.keeps) this.handOver(this.queue.splice(0));
  }

  status() {
    this.notice(Notice.status, Buffer.concat([Uint8Array.of(1, this.address, this.address >> 8), Buffer.alloc(16)]));
  }

  notice(type: number, body: Uint8Array) {
    const time = Buffer.alloc(8);
    time.writeBigUInt64LE(BigInt(Math.round(1e6 * this.seconds())));
    this.write(encodeFrame({ type, number: this.notices++ & 0xffff, body: Buffer.concat([time, body]) }));
  }

  receive(bytes: Uint8Array) {
    for (const { type, number, body } of this.answers ? this.reader.push(bytes) : []) {
      if (type === Request.command && body[0] === bulletin.tag) this.bulletins.push(body.subarray(1));
      if (type === Request.command && body[0] === pickup.tag) this.answerPickup(body.subarray(1));
      const greeting = [body, Uint8Array.of(this.linkVersion, ABI.version), Buffer.alloc(20), Buffer.from("made up")];
      this.write(
        encodeFrame({ type: Reply.done, number, body: Buffer.concat(type === Request.hello ? greeting : []) }),
      );
    }
  }

  private answerPickup(data: Buffer) {
    if (decodeRecord(pickup, data).keep === 0) this.keeps = false;
    for (let at = 4; at < data.length; at += 4) {
      const [origin, sequence] = [data.readUInt16LE(at), data.readUInt16LE(at + 2)];
      this.queue = this.queue.filter((one) => one.origin !== origin || one.sequence !== sequence);
    }
    this.handOver(this.queue.slice(0, REPORTS_IN_PICKUP));
  }

  private handOver(reports: MadeUpGateway["queue"]) {
    for (const { origin, sequence, record, madeAt } of reports) {
      const { tag, data } = collected(origin, record, { sequence, age: this.seconds() - madeAt });
      this.notice(Notice.report, Buffer.concat([uint32s(tag), data]));
    }
  }
}
