import { rounded } from "../../../station/decoder.js";

/** While it is ahead of the system's clock, it runs at this share of the true rate, and so is caught up with. */
const WAITING_RATE = 0.99;

/** Unix time that never goes back. A Raspberry Pi boots in the past, and is set forward once it finds a time server. */
export class SteadyClock {
  private seconds: number;
  private readAtMs: number;

  constructor(
    notBefore: number,
    private readonly systemMs: () => number = Date.now,
    private readonly elapsedMs: () => number = () => performance.now(),
  ) {
    this.seconds = notBefore;
    this.readAtMs = elapsedMs();
  }

  now(): number {
    const elapsedMs = this.elapsedMs();
    const counted = this.seconds + (WAITING_RATE * (elapsedMs - this.readAtMs)) / 1000;
    this.seconds = Math.max(counted, this.systemMs() / 1000);
    this.readAtMs = elapsedMs;
    return rounded(this.seconds);
  }
}
