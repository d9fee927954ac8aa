import { Alarm } from "../../core/queue.js";
import type { Frame } from "../../core/radio/medium.js";
import type { RadioModel } from "../../core/radio/model.js";
import type { Air, Flight, Receiver, Transmission } from "../air.js";
import { Draw } from "../meter.js";
import { TICK_US } from "./clocks.js";
import { NEVER, type Parts } from "./parts.js";

/** RADIO_SETTLE_US of boards/core/radio.h. */
export const SETTLE_US = 160;

export type ChannelState = "clear" | "busy" | "unknown";

/** The driver of boards/chips/nrf5/radio.c, with its radio. */
export class ModelRadio implements Receiver {
  /** A damaged frame is undefined. The answer is whether to wake the event loop. */
  onFrame: (frame: Frame | undefined, dbm: number) => boolean = () => false;
  private listening = false;
  private outgoing: Frame | undefined;
  private flight: Flight | undefined;
  /** When the receiver is switched on, and when it works. */
  private receiverOnUs = NEVER;
  private readyUs = NEVER;
  /** The interrupt that follows a frame runs until then. */
  private heldUntilUs = 0;
  private readonly step = new Alarm(() => this.advance());

  constructor(
    private readonly parts: Parts,
    private readonly air: Air,
    private readonly model: RadioModel,
    private readonly index: number,
  ) {
    air.receivers[index] = this;
  }

  get mayHear(): boolean {
    return this.receiverOnUs <= this.parts.queue.nowUs;
  }

  get transmitting(): boolean {
    return this.outgoing !== undefined;
  }

  /** After `listen(true)`: how long the driver expects the receiver to need. */
  get startUs(): number {
    const { crystal, board, queue } = this.parts;
    if (!crystal.running) return board.clocks.crystalWaitUs + SETTLE_US;
    return queue.nowUs >= this.readyUs ? 0 : SETTLE_US;
  }

  /** How long before the receiver must work the event loop is to wake, if all is off. */
  get wakeUs(): number {
    const { clocks, costs } = this.parts.board;
    return clocks.crystalWaitUs + SETTLE_US + TICK_US + costs.turn;
  }

  /** From `transmit`, with the receiver on, to the frame's first bit. */
  get sendLeadUs(): number {
    const { costs, radio } = this.parts.board;
    return costs.radioSwitch + radio.rampUs;
  }

  get channel(): ChannelState {
    if (this.parts.queue.nowUs < this.readyUs) return "unknown";
    const busy =
      this.air.isFollowing(this.index) || this.air.milliwattsAt(this.index) >= this.model.interference!.busyMw;
    return busy ? "busy" : "clear";
  }

  /** Within `onFrame`: when that frame's first bit came. */
  beganUs({ payload }: Frame): number {
    return this.parts.queue.nowUs - this.model.airtimeUs(payload.length);
  }

  listen(on: boolean): void {
    if (on === this.listening) return;
    this.listening = on;
    if (this.outgoing) return;
    if (!on) this.interruptReceiver();
    this.rest();
  }

  /** False if another frame is going out. */
  transmit(frame: Frame): boolean {
    if (this.outgoing) return false;
    const { queue, crystal, meter, board } = this.parts;
    this.outgoing = frame;
    this.interruptReceiver();
    const onUs = Math.max(crystal.request(), this.heldUntilUs);
    meter.on(Draw.send, onUs);
    queue.set(this.step, onUs + board.radio.rampUs);
    return true;
  }

  /** Keeps the radio off for longer, from within `onFrame`. */
  dally(forUs: number): void {
    this.heldUntilUs += forUs;
    this.parts.interrupt(forUs, false);
  }

  powerOff(): void {
    this.parts.queue.cancel(this.step);
    this.stopReceiver();
    if (this.flight) this.air.end(this.flight, false);
  }

  frameBegins(): boolean {
    return this.parts.queue.nowUs >= this.readyUs;
  }

  frameEnds({ frame }: Transmission, dbm: number, intact: boolean): void {
    const { queue, meter, board } = this.parts;
    const costUs = board.costs.frame;
    // The receiver is off during the interrupt, and then starts again.
    this.receiverOnUs = this.heldUntilUs = queue.nowUs + costUs;
    this.readyUs = this.receiverOnUs + board.radio.rampUs;
    meter.off(Draw.receive);
    meter.on(Draw.receive, this.receiverOnUs);
    this.parts.interrupt(costUs, this.onFrame(intact ? frame : undefined, dbm));
  }

  private serveInterrupt(costUs: number, wakes: boolean): void {
    this.heldUntilUs = this.parts.queue.nowUs + costUs;
    this.parts.interrupt(costUs, wakes);
  }

  private interruptReceiver(): void {
    if (this.mayHear) this.serveInterrupt(this.parts.board.costs.radioSwitch, false);
    this.stopReceiver();
  }

  private stopReceiver(): void {
    this.receiverOnUs = this.readyUs = NEVER;
    this.parts.meter.off(Draw.receive);
    this.air.listen(this.index, false);
  }

  /** With nothing to send. */
  private rest(): void {
    const { crystal, meter, board } = this.parts;
    if (!this.listening) return crystal.release();
    this.receiverOnUs = Math.max(crystal.request(), this.heldUntilUs);
    this.readyUs = this.receiverOnUs + board.radio.rampUs;
    meter.on(Draw.receive, this.receiverOnUs);
    this.air.listen(this.index, true);
  }

  private advance(): void {
    const { queue, meter, board } = this.parts;
    const { flight } = this;
    const frame = this.outgoing as Frame;
    if (!flight) {
      this.flight = this.air.begin({ frame });
      return queue.setAfter(this.step, this.model.airtimeUs(frame.payload.length));
    }
    this.flight = this.outgoing = undefined;
    meter.off(Draw.send);
    this.serveInterrupt(board.costs.radioSwitch, true);
    this.rest();
    this.air.end(flight, true);
  }
}
