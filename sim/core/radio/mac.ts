import { ABI, EventKind, NO_DATA, SendFlag, SendStatus } from "../../../host/abi/abi.js";
import { RadioState } from "../energy/meter.js";
import type { InstantNode } from "../instant-node.js";
import { Alarm, type EventQueue } from "../queue.js";
import { DutyCycle } from "./duty-cycle.js";
import { CSMA } from "./ieee802154.js";
import type { Frame, Medium, OnAir } from "./medium.js";
import { WindowSeries } from "./windows.js";

/** A single aimed frame may start this much after its time. */
const LATE_US = 150;
/** A busy channel puts a train's copy off by up to this many back-off periods. */
const TRAIN_BACKOFFS = 4;

/** What `aim` asked of a send, in simulated time. A single frame ends when it starts. */
interface Aim {
  startUs: number;
  endUs: number;
}

type Stage = "idle" | "aiming" | "backingOff" | "turningToSend" | "sending" | "turningToListen" | "awaitingAck";

/** An acknowledgement that is due, or on the air. */
interface Reply {
  alarm: Alarm;
  onAir?: OnAir;
}

/** One node's radio: listening, channel access, acknowledgements and retries. */
export class Mac {
  readonly frame: Frame;
  private stage: Stage = "idle";
  private flags = 0;
  private attempts = 0;
  private backoffs = 0;
  private onAir: OnAir | undefined;
  private listening = false;
  private replies: Reply[] = [];
  private readonly step = new Alarm(() => this.advance());
  private sampleEnd: Alarm | undefined;
  private sampleStartUs = 0;
  private readonly windows: WindowSeries[] = [];
  private nextAim: Aim | undefined;
  private aimed: Aim | undefined;
  private readonly dutyCycle: DutyCycle | undefined;

  constructor(
    private readonly node: InstantNode,
    private readonly medium: Medium,
    private readonly queue: EventQueue,
  ) {
    const { index: sender, address: source } = node;
    this.frame = { sender, source, destination: 0, sequence: 0, payload: NO_DATA, digest: 0, acknowledges: -1 };
    this.dutyCycle = medium.model.dutyCycle < 1 ? new DutyCycle(medium.model.dutyCycle) : undefined;
  }

  listen(on: boolean): void {
    this.listening = on;
    this.update();
  }

  sample(windowUs: number): void {
    this.sampleEnd ??= new Alarm(() => {
      // The firmware answers first, so that a radio which it keeps on does not drop a frame under way.
      this.node.deliver(EventKind.channel, Number(this.medium.channel.heard(this.node.index, this.sampleStartUs)));
      this.update();
    });
    this.sampleStartUs = this.queue.nowUs;
    this.queue.setAfter(this.sampleEnd, Math.max(CSMA.ccaUs, windowUs));
    this.update();
  }

  keepWindows(series: number, data: Uint8Array): void {
    if (series < 0 || series >= ABI.windowSeries) return;
    const { node, medium, queue } = this;
    while (this.windows.length <= series) {
      const windows = new WindowSeries(queue, {
        timeOf: (clockUs) => node.timeOf(clockUs),
        tickUs: node.tickUs,
        hearsSignal: () => medium.channel.heard(node.index, queue.nowUs),
        changed: () => this.update(),
      });
      this.windows.push(windows);
    }
    this.windows[series].replace(data);
    this.update();
  }

  aim(startClockUs: number, trainUs: number): void {
    const startUs = this.node.timeOf(startClockUs);
    this.nextAim = { startUs, endUs: startUs + Math.max(0, trainUs) * this.node.tickUs };
  }

  /** Call once a whole frame, for whomever, has been dealt with. */
  onFrameHeard(): void {
    if (this.windows.length === 0) return;
    for (const series of this.windows) series.release();
    this.update();
  }

  send(destination: number, flags: number, payload: Uint8Array, digest: number): void {
    const aim = this.nextAim;
    this.nextAim = undefined;
    if (this.stage !== "idle") return this.node.post(EventKind.sent, SendStatus.inUse);
    if (payload.length > ABI.maxPayloadBytes) return this.node.post(EventKind.sent, SendStatus.tooLong);
    const { frame } = this;
    if (frame.payload.length === payload.length) frame.payload.set(payload);
    else frame.payload = payload.slice();
    frame.destination = destination & 0xffff;
    frame.digest = digest;
    frame.sequence = (frame.sequence + 1) & 0xff;
    this.flags = flags;
    this.attempts = 0;
    this.aimed = aim;
    if (aim) this.awaitAim(aim);
    else this.backOff(0);
  }

  /** Answers a unicast, without channel access, as the standard has it. */
  acknowledge({ sender, source, sequence }: Frame): void {
    const { model } = this.medium;
    if (this.dutyCycle?.book(this.queue.nowUs, model.ackAirtimeUs) === false) return;
    const frame = { ...this.frame, destination: source, sequence, payload: NO_DATA, acknowledges: sender };
    const reply: Reply = {
      alarm: new Alarm(() => {
        if (reply.onAir) {
          this.replies = this.replies.filter((other) => other !== reply);
          this.medium.end(reply.onAir);
        } else {
          reply.onAir = this.medium.begin(frame);
          this.queue.setAfter(reply.alarm, model.ackAirtimeUs);
        }
        this.update();
      }),
    };
    this.replies.push(reply);
    this.queue.setAfter(reply.alarm, model.turnaroundUs);
    this.update();
  }

  onAcknowledged(sequence: number): void {
    if (this.stage === "awaitingAck" && sequence === this.frame.sequence) this.finish(SendStatus.ok);
  }

  powerOff(): void {
    for (const { alarm, onAir } of [...this.replies, { alarm: this.step, onAir: this.onAir }]) {
      this.queue.cancel(alarm);
      if (onAir) this.medium.abort(onAir);
    }
    if (this.sampleEnd) this.queue.cancel(this.sampleEnd);
    for (const series of this.windows) series.stop();
    this.nextAim = undefined;
    [this.replies, this.onAir, this.stage, this.listening] = [[], undefined, "idle", false];
    this.update();
  }

  /** Brings the channel and the battery in line with what the radio is doing. */
  update(): void {
    const { node, stage, replies } = this;
    const replying = replies.length > 0;
    let awake = this.listening || (stage !== "idle" && stage !== "aiming") || replying;
    awake ||= (this.sampleEnd?.slot ?? -1) >= 0;
    for (let i = 0; i < this.windows.length; i++) awake ||= this.windows[i].listening;
    const turning = stage === "turningToSend" || stage === "turningToListen";
    const sending = stage === "sending" || (replying && replies[0].onAir !== undefined);
    const deaf = this.medium.model.interference !== undefined && (sending || turning || replying);
    this.medium.channel.setListening(node.index, awake && !deaf);
    const asleep = node.alive ? RadioState.sleep : RadioState.unpowered;
    node.meter.setRadio(sending ? RadioState.send : awake ? RadioState.receive : asleep);
  }

  private enter(stage: Stage, forUs: number): void {
    this.stage = stage;
    this.queue.setAfter(this.step, forUs);
    this.update();
  }

  private get inTrain(): boolean {
    return this.aimed !== undefined && this.aimed.endUs > this.aimed.startUs;
  }

  private awaitAim({ startUs }: Aim): void {
    const waitUs = startUs - CSMA.ccaUs - this.medium.model.turnaroundUs - this.queue.nowUs;
    if (waitUs < -LATE_US && !this.inTrain) this.node.post(EventKind.sent, SendStatus.late);
    else this.enter("aiming", waitUs);
  }

  /** The channel is checked for the train's next copy after `afterUs`, if the train lasts until then. */
  private continueTrain(afterUs: number): void {
    const { queue } = this;
    if (queue.nowUs + afterUs <= (this.aimed as Aim).endUs) return this.enter("backingOff", afterUs + CSMA.ccaUs);
    if (this.attempts === 0) return this.giveUpOnChannel();
    if (this.frame.destination === ABI.broadcast) return this.finish(SendStatus.ok);
    this.giveUpOnAck();
  }

  private giveUpOnChannel(): void {
    this.medium.counts.channelBusy++;
    this.finish(SendStatus.channelBusy);
  }

  private giveUpOnAck(): void {
    this.medium.counts.unacknowledged++;
    this.finish(SendStatus.noAck);
  }

  private backOff(backoffs: number): void {
    const { model } = this.medium;
    this.backoffs = backoffs;
    const exponent = Math.min(CSMA.minExponent + backoffs, CSMA.maxExponent);
    const periods = this.flags & SendFlag.immediate ? 0 : this.medium.backoffs.below(1 << exponent);
    if (model.csma) this.enter("backingOff", periods * CSMA.backoffUs + CSMA.ccaUs);
    // ALOHA: senders whose frames collided must not retry in step.
    else this.enter("backingOff", this.attempts > 0 && model.interference ? periods * model.slotUs : 0);
  }

  private assessChannel(): void {
    const { model, channel, counts } = this.medium;
    const replying = this.replies.length > 0 && model.interference !== undefined;
    if (replying && !model.csma && this.aimed && !this.inTrain) return this.giveUpOnChannel();
    if (replying && !model.csma) return this.enter("backingOff", model.turnaroundUs + model.ackAirtimeUs);
    if (model.csma && (replying || channel.busy(this.node.index, this.queue.nowUs - CSMA.ccaUs))) {
      if (this.inTrain) return this.continueTrain((1 + this.medium.backoffs.below(TRAIN_BACKOFFS)) * CSMA.backoffUs);
      if (this.backoffs < CSMA.maxBackoffs && !this.aimed && !(this.flags & SendFlag.immediate))
        return this.backOff(this.backoffs + 1);
      return this.giveUpOnChannel();
    }
    if (this.dutyCycle?.book(this.queue.nowUs, model.airtimeUs(this.frame.payload.length)) === false) {
      counts.overDutyCycle++;
      return this.finish(SendStatus.dutyCycle);
    }
    this.enter("turningToSend", model.turnaroundUs);
  }

  private advance(): void {
    const { medium, frame } = this;
    switch (this.stage) {
      case "aiming":
        return this.enter("backingOff", CSMA.ccaUs);
      case "backingOff":
        return this.assessChannel();
      case "turningToSend":
        this.attempts++;
        this.onAir = medium.begin(frame);
        return this.enter("sending", medium.model.airtimeUs(frame.payload.length));
      case "sending": {
        const onAir = this.onAir as OnAir;
        this.onAir = undefined;
        // Set before the receivers answer, so that this radio is listening when an acknowledgement starts.
        this.enter("turningToListen", medium.model.turnaroundUs);
        return medium.end(onAir);
      }
      case "turningToListen":
        if (frame.destination === ABI.broadcast && !this.inTrain) return this.finish(SendStatus.ok);
        return this.enter("awaitingAck", medium.model.ackWaitUs - medium.model.turnaroundUs);
      case "awaitingAck":
        if (this.inTrain) return this.continueTrain(0);
        if (this.attempts <= CSMA.retries && !this.aimed && !(this.flags & SendFlag.once)) return this.backOff(0);
        return this.giveUpOnAck();
      case "idle":
        throw new Error("an idle radio has no next step");
    }
  }

  private finish(status: number): void {
    this.queue.cancel(this.step);
    this.stage = "idle";
    this.node.deliver(EventKind.sent, status, this.attempts);
    this.update();
  }
}
