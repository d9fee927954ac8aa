import { ABI, NO_DATA, SendFlag, SendStatus } from "../../../host/abi/abi.js";
import type { EventQueue } from "../../core/queue.js";
import { CSMA, TIMING_802154 } from "../../core/radio/ieee802154.js";
import type { Frame } from "../../core/radio/medium.js";
import { type Aim, AimedSend } from "./aimed.js";
import { Inbox } from "./inbox.js";
import { NEVER, type Parts, UNDER_WAY } from "./parts.js";
import { type ModelRadio, SETTLE_US } from "./radio.js";
import type { TagSensor } from "./tag-sensor.js";
import { ModelWindows } from "./windows.js";

const ACK_DELAY_US = 50;

/** boards/core/mac.c. The event loop polls it, so a long event delays every step but an acknowledgement. */
export class ModelMac {
  readonly inbox: Inbox;
  /** Of the send that `takeSent` last ended. */
  transmissions = 0;
  private readonly queue: EventQueue;
  private readonly windows: ModelWindows;
  private windowsListen = false;
  private nextAim: Aim | undefined;
  private aimed: AimedSend | undefined;
  private moduleListens = false;
  private sensorListens = false;
  private state: "idle" | "backingOff" | "assessing" | "transmitting" | "awaitingAck" = "idle";
  private sendDueUs = NEVER;
  private frame: Frame;
  private chance: number;
  private flags = 0;
  private backoffs = 0;
  private attempts = 0;
  private acknowledged = false;
  /** The results of refused sends, which are still owed. */
  private readonly refusals: number[] = [];
  private window: "closed" | "opening" | "open" = "closed";
  private windowDueUs = NEVER;
  private windowUs = 0;
  private windowBusy = false;

  constructor(
    private readonly parts: Parts,
    private readonly radio: ModelRadio,
    private readonly sensor: TagSensor,
    seed: number,
    { index: sender, address: source }: { index: number; address: number },
  ) {
    this.chance = seed | 1;
    const sequence = (this.chance >> 8) & 0xff;
    this.frame = { sender, source, destination: 0, sequence, payload: NO_DATA, digest: 0, acknowledges: -1 };
    this.queue = parts.queue;
    this.inbox = new Inbox(parts.queue);
    this.windows = new ModelWindows(parts, radio);
    radio.onFrame = (frame, dbm) => this.hear(frame, dbm);
  }

  get sending(): boolean {
    return this.state !== "idle" || this.aimed !== undefined;
  }

  /** Whether an aimed send is so near that no event may begin. */
  get holdsEvents(): boolean {
    return this.aimed?.imminent ?? false;
  }

  /** When it must next be polled, unless an interrupt ends a wait. */
  get dueUs(): number {
    const scheduleUs = Math.min(this.windows.dueUs, this.aimed?.dueUs ?? NEVER);
    if (this.holdsEvents) return scheduleUs;
    return this.inbox.waiting || this.refusals.length > 0 ? 0 : Math.min(scheduleUs, this.sendDueUs, this.windowDueUs);
  }

  listen(forModule: boolean, forTags: boolean): void {
    this.moduleListens = forModule;
    this.sensorListens = forTags;
    this.updateReceiver();
  }

  replaceWindows(series: number, data: Uint8Array): void {
    this.windows.replace(series, data);
    this.keepWindows();
  }

  /** The receiver outlasts a window until its frames are delivered, as the module may answer one with `radio(1)`. */
  keepWindows(): void {
    this.windows.poll();
    const listens = this.windows.listening || (this.windowsListen && this.inbox.waiting);
    if (listens === this.windowsListen) return;
    this.windowsListen = listens;
    this.updateReceiver();
  }

  aim(startUs: number, trainUs: number): void {
    this.nextAim = { startUs, trainUs };
  }

  powerOff(): void {
    this.aimed?.powerOff();
    this.radio.powerOff();
  }

  send(destination: number, flags: number, payload: Uint8Array, digest: number): void {
    const aim = this.nextAim;
    this.nextAim = undefined;
    if (payload.length > ABI.maxPayloadBytes) return void this.refusals.push(SendStatus.tooLong);
    if (this.sending) return void this.refusals.push(SendStatus.inUse);
    const { sender, source } = this.frame;
    const sequence = (this.frame.sequence + 1) & 0xff;
    this.frame = { sender, source, destination: destination & 0xffff, sequence, payload, digest, acknowledges: -1 };
    this.flags = flags;
    this.backoffs = this.attempts = 0;
    this.acknowledged = false;
    if (aim) {
      this.aimed = new AimedSend(this.parts, this.radio, this.frame, aim, (bits) => this.draw(bits));
      this.updateReceiver();
    } else if (!(flags & SendFlag.immediate && this.radio.channel === "clear" && this.transmit())) this.backOff();
  }

  /** A SendStatus, if a send has ended. */
  takeSent(): number | undefined {
    const status = this.sending ? this.advanceSend() : UNDER_WAY;
    this.transmissions = status === UNDER_WAY ? 0 : this.attempts;
    if (status === UNDER_WAY) return this.refusals.length > 0 && !this.holdsEvents ? this.refusals.shift() : undefined;
    this.state = "idle";
    this.aimed = undefined;
    this.sendDueUs = NEVER;
    this.updateReceiver();
    return status;
  }

  sample(windowUs: number): void {
    this.window = "opening";
    this.windowUs = windowUs;
    this.windowBusy = false;
    this.windowDueUs = this.startReceiver();
  }

  /** Whether the channel was busy, if a window has closed. */
  takeSample(): boolean | undefined {
    const { nowUs } = this.queue;
    if (nowUs < this.windowDueUs) return undefined;
    const { channel } = this.radio;
    if (this.window === "opening" && channel === "unknown") {
      this.windowDueUs = nowUs + SETTLE_US;
      return undefined;
    }
    this.windowBusy ||= channel === "busy";
    if (this.window === "opening") {
      this.window = "open";
      this.windowDueUs += this.windowUs;
      return undefined;
    }
    this.window = "closed";
    this.windowDueUs = NEVER;
    if (!this.windowBusy) this.updateReceiver();
    return this.windowBusy;
  }

  private updateReceiver(): void {
    const { state } = this;
    // Nothing answers a broadcast.
    const forSend =
      state === "transmitting" ? this.frame.destination !== ABI.broadcast : state !== "idle" && state !== "backingOff";
    const forSchedule = this.windowsListen || (this.aimed?.listening ?? false);
    this.radio.listen(this.moduleListens || this.sensorListens || this.window !== "closed" || forSend || forSchedule);
  }

  private startReceiver(): number {
    this.updateReceiver();
    return this.queue.nowUs + this.radio.startUs;
  }

  /** So many random bits, which are at least one. */
  private draw(bits: number): number {
    this.chance ^= this.chance << 13;
    this.chance ^= this.chance >>> 17;
    this.chance ^= this.chance << 5;
    return this.chance >>> (32 - bits);
  }

  private backOff(): void {
    const exponent = Math.min(CSMA.minExponent + this.backoffs, CSMA.maxExponent);
    const drawn = this.draw(exponent);
    const periods = this.flags & SendFlag.immediate ? 0 : drawn;
    this.state = "backingOff";
    this.sendDueUs = this.queue.nowUs + periods * CSMA.backoffUs;
    this.updateReceiver();
  }

  private transmit(): boolean {
    if (!this.radio.transmit(this.frame)) return false;
    this.state = "transmitting";
    this.attempts++;
    this.sendDueUs = NEVER;
    this.updateReceiver();
    return true;
  }

  private tryChannel(): number {
    const { channel } = this.radio;
    if (channel === "unknown") this.sendDueUs = this.queue.nowUs + SETTLE_US;
    if (channel === "unknown" || (channel === "clear" && this.transmit())) return UNDER_WAY;
    if (this.flags & SendFlag.immediate || ++this.backoffs > CSMA.maxBackoffs) return SendStatus.channelBusy;
    this.backOff();
    return UNDER_WAY;
  }

  private advanceAimed(aimed: AimedSend): number {
    const status = aimed.advance(this.acknowledged);
    this.attempts = aimed.copies;
    if (status === UNDER_WAY) this.updateReceiver();
    return status;
  }

  private advanceSend(): number {
    if (this.aimed) return this.advanceAimed(this.aimed);
    const { nowUs } = this.queue;
    if (this.state === "backingOff") {
      if (nowUs < this.sendDueUs) return UNDER_WAY;
      this.state = "assessing";
      this.sendDueUs = this.startReceiver();
    }
    if (this.state === "assessing") return nowUs < this.sendDueUs ? UNDER_WAY : this.tryChannel();
    if (this.state === "transmitting") {
      if (this.radio.transmitting) return UNDER_WAY;
      if (this.frame.destination === ABI.broadcast) return SendStatus.ok;
      this.state = "awaitingAck";
      this.sendDueUs = nowUs + TIMING_802154.ackWaitUs;
    }
    if (this.acknowledged) return SendStatus.ok;
    if (nowUs < this.sendDueUs) return UNDER_WAY;
    if (this.flags & SendFlag.once || this.attempts > CSMA.retries) return SendStatus.noAck;
    this.backoffs = 0;
    this.backOff();
    return UNDER_WAY;
  }

  /** In the radio's interrupt. False if the frame gives the event loop nothing to do. */
  private hear(frame: Frame | undefined, dbm: number): boolean {
    const inWindow = this.windows.listening;
    const endedHold = frame !== undefined && this.windows.endHold();
    return this.sort(frame, dbm, inWindow) || endedHold;
  }

  private sort(frame: Frame | undefined, dbm: number, inWindow: boolean): boolean {
    if (frame && this.sensor.claims(frame)) {
      this.sensor.hear(frame.source, dbm);
      return false;
    }
    this.windowBusy = true;
    if (!frame) return false;
    const { source, destination, sequence } = frame;
    const own = this.frame;
    if (frame.acknowledges >= 0) {
      this.acknowledged ||= destination === own.source && source === own.destination && sequence === own.sequence;
    } else if (this.moduleListens || inWindow) {
      const heard = { frame, dbm, beganUs: this.radio.beganUs(frame), inWindow };
      if (destination === ABI.broadcast) return this.inbox.add(heard);
      if (destination === own.source && this.inbox.addOnce(heard)) {
        this.radio.dally(ACK_DELAY_US);
        this.radio.transmit({ ...own, destination: source, sequence, payload: NO_DATA, acknowledges: frame.sender });
      }
    }
    return destination === own.source;
  }
}
