// The station's end of one gateway's serial line. assembly/net/custody.ts is the other.
import { randomBytes } from "node:crypto";
import { Failure } from "../../base/errors.js";
import { ABI } from "../../host/abi/abi.js";
import { decodeRecord, encodeRecord, recordBytes, type TaggedBytes } from "../../host/records/layout.js";
import { networkRecords } from "../../host/records/network.js";
import { type Frame, FrameReader, Notice, Reply, Request } from "../../host/serial/frames.js";
import { describeNotice, recordIn, uptimeIn } from "../../host/serial/notices.js";
import { NONCE_BYTES, readGreeting } from "../../host/serial/session.js";
import type { GatewayState } from "../live/state.js";
import { Backlog } from "./backlog.js";
import { Requests } from "./requests.js";

export interface PortListener {
  /** Takes a `collected` record. False if it cannot be stored now. `asked` is whether the gateway will offer it again. */
  take(record: TaggedBytes, now: number, asked: boolean): boolean;
  warn(message: string): void;
}

const { collected } = networkRecords.reports;
const { pickup } = networkRecords.settings;
const NAME_BYTES = 4;
const MOST_NAMES = (ABI.mailboxBytes - recordBytes(pickup)) / NAME_BYTES;
/** A gateway that had nothing is asked again this much later. One that had something is asked at once. */
const IDLE_PICKUP_SECONDS = 0.1;
/** A module that has trapped is started again after a second. */
const REFUSED_WAIT_SECONDS = 1;
/** A board gives its status every second. */
const SILENT_SECONDS = 3;
/** A longer time between two steps means that the station was held up, or that its clock has jumped. */
export const HELD_UP_SECONDS = 2;

const commandBody = ({ tag, data }: TaggedBytes): Buffer => Buffer.concat([Uint8Array.of(tag), data]);

export class GatewayPort {
  /** Of the board at the other end, once it has said. */
  address: number | undefined;
  private readonly reader = new FrameReader();
  private requests: Requests | undefined;
  private backlog: Backlog | undefined;
  private heardAt = -Infinity;
  /** When it last showed that reports can come: it answered a pickup, or sent one unasked, after which it need not answer. */
  private provedAt = -Infinity;
  /** When the station last attended to it. */
  private attendedAt = Infinity;
  private greeted = false;
  private givenBulletin: Buffer | undefined;
  /** Origin and sequence number of each report that was taken since the last pickup. */
  private readonly taken = new Set<number>();
  /** `between`: a pickup has been answered, so a gateway that keeps its reports sends none until the next. */
  private pickupStage: "none yet" | "under way" | "between" = "none yet";
  private restUntil = -Infinity;
  private lastWarning = "";

  constructor(
    readonly name: string,
    private readonly listener: PortListener,
  ) {}

  get damagedFrames(): number {
    return this.reader.damaged;
  }

  status(now: number): GatewayState["status"] {
    if (!this.requests) return "unplugged";
    return now - Math.min(this.heardAt, this.provedAt) < SILENT_SECONDS ? "connected" : "silent";
  }

  plug(write: (bytes: Uint8Array) => void): void {
    this.requests = new Requests(write);
    this.heardAt = this.provedAt = -Infinity;
    this.catchUp();
  }

  unplug(): void {
    this.requests = undefined;
  }

  receive(bytes: Uint8Array, now: number): void {
    this.attend(now);
    for (const frame of this.reader.push(bytes)) {
      // A line that echoes gives the station its own requests.
      if (frame.type < Reply.done) continue;
      this.heardAt = now;
      if (frame.type >= Notice.started) this.hearNotice(frame, now);
      else this.requests?.hear(frame);
    }
  }

  /** Call only when all that was taken is on disk, as the gateway is then told to let go of it. */
  speak(now: number, bulletin: TaggedBytes | undefined): void {
    const { requests } = this;
    this.attend(now);
    if (this.backlog?.isOverdue(now)) return this.takeBacklog(this.backlog);
    if (!requests) return;
    if (requests.busy) return requests.resendIfDue(now);
    if (now < this.restUntil) return;
    const command = bulletin && commandBody(bulletin);
    if (!this.greeted) this.greet(requests, now);
    // Orders change once a pace at most, so they cannot keep the pickups out.
    else if (command && !this.givenBulletin?.equals(command)) this.giveBulletin(requests, command, now);
    else this.pickUp(requests, now);
  }

  private attend(now: number): void {
    if (now - this.attendedAt > HELD_UP_SECONDS) this.catchUp();
    this.attendedAt = now;
  }

  /** What comes before the next greeting may be old. */
  private catchUp(): void {
    this.backlog ??= new Backlog();
    this.greeted = false;
  }

  private greet(requests: Requests, now: number): void {
    const nonce = randomBytes(NONCE_BYTES);
    this.givenBulletin = undefined;
    this.pickupStage = "none yet";
    requests.send(Request.hello, nonce, now, ({ type, body }) => {
      if (type !== Reply.done || !nonce.equals(body.subarray(0, NONCE_BYTES))) return;
      try {
        readGreeting(this.name, body);
        this.greeted = true;
      } catch (error) {
        if (!(error instanceof Failure)) throw error;
        this.warn(error.message);
        this.restUntil = now + REFUSED_WAIT_SECONDS;
      }
    });
  }

  private giveBulletin(requests: Requests, command: Buffer, now: number): void {
    requests.send(Request.command, command, now, (reply) => {
      if (this.wasDone(reply, now)) this.givenBulletin = command;
    });
  }

  /** If the gateway misses the names, it offers those reports again, and they are dropped as copies and named again. */
  private pickUp(requests: Requests, now: number): void {
    const names = Buffer.alloc(NAME_BYTES * this.taken.size);
    [...this.taken].forEach((name, i) => names.writeUInt32LE(name, NAME_BYTES * i));
    this.taken.clear();
    if (this.pickupStage !== "none yet") this.pickupStage = "under way";
    requests.send(Request.command, commandBody(encodeRecord(pickup, { keep: 1 }, names)), now, (reply) => {
      if (!this.wasDone(reply, now)) return;
      this.pickupStage = "between";
      this.provedAt = this.heardAt;
      if (this.taken.size === 0) this.restUntil = now + IDLE_PICKUP_SECONDS;
    });
  }

  private wasDone({ type, body }: Frame, now: number): boolean {
    if (type === Reply.done) return true;
    if (type === Reply.refused) {
      this.warn(`${this.name} refuses commands: ${body}`);
      this.restUntil = now + REFUSED_WAIT_SECONDS;
    }
    this.greeted = false;
    return false;
  }

  private hearNotice(frame: Frame, now: number): void {
    const record = recordIn(frame);
    const { backlog } = this;
    backlog?.hear(uptimeIn(frame), record, now);
    if (backlog && (this.greeted || backlog.isOverdue(now))) this.takeBacklog(backlog);
    if (record) return backlog ? undefined : this.hearRecord(record, now);
    const { notice, address, message, cause } = describeNotice(frame);
    if (notice === "status") this.address = Number(address);
    if (notice === "started" && this.address !== undefined)
      this.warn(`the board on ${this.name} has restarted (${cause})`);
    if (notice === "trap" || notice === "warning") this.warn(`the board on ${this.name} gives a ${notice}: ${message}`);
    // Its module begins anew, with no bulletin.
    if (notice === "started" || notice === "trap") this.greeted = false;
  }

  private takeBacklog(backlog: Backlog): void {
    this.backlog = undefined;
    for (const [record, at] of backlog.dated()) this.hearRecord(record, at);
  }

  private hearRecord(record: TaggedBytes, now: number): void {
    if (record.tag !== collected.tag || record.data.length < recordBytes(collected)) return;
    const asked = this.pickupStage === "under way";
    if (this.provedAt === -Infinity) this.provedAt = Infinity;
    if (this.pickupStage === "between" && this.greeted) {
      this.warn(
        `the gateway on ${this.name} does not keep reports while the station is away: flash it with this release`,
      );
    }
    if (!this.listener.take(record, now, asked) || this.taken.size >= MOST_NAMES) return;
    const { origin, sequence } = decodeRecord(collected, record.data);
    this.taken.add(origin + 0x10000 * sequence);
  }

  private warn(message: string): void {
    if (message !== this.lastWarning) this.listener.warn(message);
    this.lastWarning = message;
  }
}
