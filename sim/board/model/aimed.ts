import { ABI, SendStatus } from "../../../host/abi/abi.js";
import { Alarm } from "../../core/queue.js";
import { CSMA, TIMING_802154 } from "../../core/radio/ieee802154.js";
import type { Frame } from "../../core/radio/medium.js";
import { NEVER, type Parts, UNDER_WAY } from "./parts.js";
import { type ModelRadio, SETTLE_US } from "./radio.js";

/** The loop wakes this long before the cue, and waits for it without sleeping. */
const SPIN_US = 250;
/** The 150 us of the ABI, less what the board's clock and the driver's figures can be off by. */
const MOST_LATE_US = 100;
/** One look at the clock and the channel. */
const LOOK_US = 20;
/** A busy channel puts a copy off by 1 to 2^this back-off periods. */
const PUT_OFF_EXPONENT = 2;

export interface Aim {
  startUs: number;
  trainUs: number;
}

/** boards/core/aimed.c: one send that starts at a given time, as a single frame or as a train of copies. */
export class AimedSend {
  /** When it must next be polled, unless an interrupt ends a wait. */
  dueUs: number;
  copies = 0;
  private state: "waiting" | "waking" | "spinning" | "assessing" | "transmitting" | "awaitingAck" = "waiting";
  /** When the channel is checked for the first copy, and the time after which no other may be. */
  private readonly cueUs: number;
  private readonly lastCueUs: number;
  private readonly isTrain: boolean;
  private statusOfSpin = UNDER_WAY;
  private readonly cue = new Alarm(() => this.onCue());

  /** `draw` gives so many random bits. */
  constructor(
    private readonly parts: Parts,
    private readonly radio: ModelRadio,
    private readonly frame: Frame,
    { startUs, trainUs }: Aim,
    private readonly draw: (bits: number) => number,
  ) {
    this.cueUs = parts.clock.whenItReads(startUs) - radio.sendLeadUs;
    this.lastCueUs = this.cueUs + trainUs / parts.clock.rate;
    this.isTrain = trainUs > 0;
    this.dueUs = this.cueUs - radio.wakeUs;
    this.wakeIfDue();
  }

  get listening(): boolean {
    if (this.state === "transmitting") return this.isTrain || !this.isBroadcast;
    return this.state !== "waiting";
  }

  /** Whether an event that began now would make the first copy late. */
  get imminent(): boolean {
    return this.state === "waking" || this.state === "spinning";
  }

  /** A SendStatus, or UNDER_WAY. */
  advance(acknowledged: boolean): number {
    const { nowUs } = this.parts.queue;
    if (this.state === "spinning") return this.statusOfSpin;
    if (this.state === "transmitting") {
      if (this.radio.transmitting) return UNDER_WAY;
      if (this.isBroadcast && !this.isTrain) return SendStatus.ok;
      this.state = "awaitingAck";
      this.dueUs = nowUs + TIMING_802154.ackWaitUs;
    }
    if (acknowledged && this.copies > 0 && !this.isBroadcast) return SendStatus.ok;
    this.wakeIfDue();
    if (nowUs < this.dueUs) return UNDER_WAY;
    if (this.state === "waking") return this.spin();
    if (this.state === "assessing") return this.tryCopy();
    return this.isTrain && nowUs <= this.lastCueUs ? this.tryCopy() : this.endStatus;
  }

  powerOff(): void {
    this.parts.queue.cancel(this.cue);
  }

  private get isBroadcast(): boolean {
    return this.frame.destination === ABI.broadcast;
  }

  private get endStatus(): number {
    if (this.copies === 0) return SendStatus.channelBusy;
    return this.isBroadcast ? SendStatus.ok : SendStatus.noAck;
  }

  private wakeIfDue(): void {
    if (this.state !== "waiting" || this.parts.queue.nowUs < this.dueUs) return;
    this.state = "waking";
    this.dueUs = this.cueUs - SPIN_US;
  }

  private spin(): number {
    const leftUs = this.cueUs - this.parts.queue.nowUs;
    if (leftUs > 0) return this.spinFor(leftUs);
    return this.isTrain ? this.tryCopy() : this.trySingle();
  }

  /** The model's loop cannot wait within a turn, so an alarm ends the wait, and `imminent` keeps events out of it. */
  private spinFor(waitUs: number): number {
    this.state = "spinning";
    this.dueUs = NEVER;
    this.parts.interrupt(waitUs, false);
    this.parts.queue.setAfter(this.cue, waitUs);
    return UNDER_WAY;
  }

  private onCue(): void {
    this.statusOfSpin = this.isTrain ? this.tryCopy() : this.trySingle();
    if (this.state !== "spinning" || this.statusOfSpin !== UNDER_WAY) this.parts.interrupt(0, true);
  }

  private trySingle(): number {
    if (this.parts.queue.nowUs - this.cueUs > MOST_LATE_US) return SendStatus.late;
    const channel = this.radio.transmitting ? "busy" : this.radio.channel;
    if (channel === "unknown") return this.spinFor(LOOK_US);
    return channel === "clear" && this.transmit() ? UNDER_WAY : SendStatus.channelBusy;
  }

  private tryCopy(): number {
    const { channel } = this.radio;
    if (channel === "clear" && this.transmit()) return UNDER_WAY;
    const delayUs = channel === "unknown" ? SETTLE_US : (1 + this.draw(PUT_OFF_EXPONENT)) * CSMA.backoffUs;
    const dueUs = this.parts.queue.nowUs + delayUs;
    if (channel !== "unknown" && dueUs > this.lastCueUs) return this.endStatus;
    this.state = "assessing";
    this.dueUs = dueUs;
    return UNDER_WAY;
  }

  private transmit(): boolean {
    if (!this.radio.transmit(this.frame)) return false;
    this.state = "transmitting";
    this.copies++;
    this.dueUs = NEVER;
    return true;
  }
}
