import type { Random } from "../../../base/random.js";
import type { EventQueue } from "../queue.js";
import type { Channel } from "./channel.js";
import type { Links } from "./links.js";
import type { Interference } from "./model.js";

// One receiver is eight doubles side by side, which is one cache line.
const FIELDS = 8;
/** The power of all frames on the air here, and their number. */
const TOTAL_MW = 0;
const SIGNALS = 1;
/** The sender whose frame is being received, or FREE, or DEAF. */
const LOCK = 2;
const LOCKED_MW = 3;
/** The log of that frame's chance to have survived until ACCOUNTED_US. */
const LOG_SURVIVAL = 4;
const ACCOUNTED_US = 5;
/** When the power last fell from the level that is busy, and from the level that is audible. */
const LAST_BUSY_US = 6;
const LAST_AUDIBLE_US = 7;

const FREE = -1;
const DEAF = -2;

/** `value < Math.exp(x)` for x <= 0. The bounds 1 + x <= exp(x) <= 1 / (1 - x) settle most cases sooner. */
function isBelowExp(value: number, x: number): boolean {
  const margin = 1e-12;
  return value < 1 + x - margin || (value * (1 - x) < 1 + margin && value < Math.exp(x));
}

/** A channel on which frames add up as interference, stretch by stretch, and a receiver follows one at a time. */
export class SharedChannel implements Channel {
  /** The places in its links of the nodes that locked on to the frame that began last. */
  readonly locks: Int32Array;
  lockCount = 0;
  private readonly state: Float64Array;

  constructor(
    count: number,
    private readonly queue: EventQueue,
    private readonly physics: Interference,
    private readonly random: Random,
  ) {
    this.locks = new Int32Array(count);
    this.state = new Float64Array(count * FIELDS);
    for (let at = 0; at < this.state.length; at += FIELDS) {
      this.state[at + LOCK] = DEAF;
      this.state[at + LAST_BUSY_US] = this.state[at + LAST_AUDIBLE_US] = -Infinity;
    }
  }

  setListening(node: number, on: boolean): void {
    const lock = node * FIELDS + LOCK;
    this.state[lock] = on ? Math.max(this.state[lock], FREE) : DEAF;
  }

  begin(sender: number, { to, milliwatts, logDelivery }: Links): void {
    const { state } = this;
    const { nowUs } = this.queue;
    const { noiseMw, lockSinr, captureRatio } = this.physics;
    let locks = 0;
    for (let i = 0; i < to.length; i++) {
      const at = to[i] * FIELDS;
      const power = milliwatts[i];
      const lock = state[at + LOCK];
      if (lock >= 0) this.account(at, nowUs);
      const available = lock === FREE || (lock >= 0 && power >= captureRatio * state[at + LOCKED_MW]);
      if (available && power > lockSinr * (noiseMw + state[at + TOTAL_MW])) {
        this.locks[locks++] = i;
        state[at + LOCK] = sender;
        state[at + LOCKED_MW] = power;
        state[at + LOG_SURVIVAL] = logDelivery ? logDelivery[i] : 0;
        state[at + ACCOUNTED_US] = nowUs;
      }
      state[at + TOTAL_MW] += power;
      state[at + SIGNALS]++;
    }
    this.lockCount = locks;
  }

  end(sender: number, { to, milliwatts }: Links, _startUs: number, decoded: Int32Array): number {
    const { state } = this;
    const { nowUs } = this.queue;
    const { busyMw, audibleMw } = this.physics;
    let count = 0;
    for (let i = 0; i < to.length; i++) {
      const at = to[i] * FIELDS;
      const lock = state[at + LOCK];
      if (lock >= 0) this.account(at, nowUs);
      const total = state[at + TOTAL_MW];
      if (total >= busyMw) state[at + LAST_BUSY_US] = nowUs;
      if (total >= audibleMw) state[at + LAST_AUDIBLE_US] = nowUs;
      // Starting again from 0 keeps rounding from building up.
      state[at + TOTAL_MW] = --state[at + SIGNALS] === 0 ? 0 : total - milliwatts[i];
      if (lock !== sender) continue;
      state[at + LOCK] = FREE;
      const logSurvival = state[at + LOG_SURVIVAL];
      if (logSurvival === 0 || isBelowExp(this.random.next(), logSurvival)) decoded[count++] = i;
    }
    return count;
  }

  busy(node: number, sinceUs: number): boolean {
    return this.sensed(node * FIELDS, this.physics.busyMw, LAST_BUSY_US, sinceUs);
  }

  heard(node: number, sinceUs: number): boolean {
    return this.sensed(node * FIELDS, this.physics.audibleMw, LAST_AUDIBLE_US, sinceUs);
  }

  /** The power of the noise and of all frames at a node. */
  milliwattsAt(node: number): number {
    return this.physics.noiseMw + this.state[node * FIELDS + TOTAL_MW];
  }

  private sensed(at: number, levelMw: number, lastField: number, sinceUs: number): boolean {
    const { state } = this;
    return state[at + LOCK] >= 0 || state[at + TOTAL_MW] >= levelMw || state[at + lastField] > sinceUs;
  }

  private account(at: number, nowUs: number): void {
    const { state } = this;
    const signal = state[at + LOCKED_MW];
    const perUs = this.physics.logSurvivalPerUs(signal, Math.max(0, state[at + TOTAL_MW] - signal));
    state[at + LOG_SURVIVAL] += perUs * (nowUs - state[at + ACCOUNTED_US]);
    state[at + ACCOUNTED_US] = nowUs;
  }
}
