import type { Random } from "../../../base/random.js";
import type { Packet } from "./attacks.js";

const KEPT = 256;

/** A hostile radio's memory: the latest frames, and an even sample of all that it ever heard. */
export class Tape {
  private readonly latest: Packet[] = [];
  private readonly sample: Packet[] = [];
  private count = 0;

  constructor(private readonly random: Random) {}

  add(packet: Packet): void {
    // The copies of one train are one frame.
    if (this.latest[(this.count - 1) % KEPT]?.holders === packet.holders) return;
    this.latest[this.count % KEPT] = packet;
    const place = this.count < KEPT ? this.count : this.random.below(this.count + 1);
    if (place < KEPT) this.sample[place] = packet;
    this.count++;
  }

  /** Half the time a recent frame, and then the newest most often. */
  pick(): Packet | undefined {
    const { random, count } = this;
    if (random.next() < 0.5) return this.sample[random.below(this.sample.length)];
    return this.latest[(count - Math.floor((this.latest.length + 1) ** random.next())) % KEPT];
  }
}
