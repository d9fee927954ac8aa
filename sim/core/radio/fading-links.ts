import type { EventQueue } from "../queue.js";
import { emptyLinks, type Links, type LinkSource, POOL_LINKS } from "./links.js";
import { type LinkFading, toDbm, toMilliwatts } from "./model.js";

/** Links whose strength varies about that of `steady`, which also lists those that only fading brings into reach. */
export class FadingLinks implements LinkSource {
  /** Each frame has a list of its own, cut from this. */
  private pool = emptyLinks(0);
  private used = 0;

  constructor(
    private readonly steady: LinkSource,
    private readonly fading: LinkFading,
    private readonly queue: EventQueue,
  ) {}

  setMoving(node: number, moving: boolean): void {
    this.steady.setMoving(node, moving);
  }

  from(sender: number, seconds = this.queue.seconds): Links {
    const { weakestDbm, fadeDb } = this.fading;
    const mean = this.steady.from(sender);
    if (this.used + mean.to.length > this.pool.to.length) {
      this.pool = emptyLinks(Math.max(POOL_LINKS, mean.to.length));
      this.used = 0;
    }
    const { to, milliwatts, dbm } = this.pool;
    const start = this.used;
    let end = start;
    for (let i = 0; i < mean.to.length; i++) {
      const power = toDbm(mean.milliwatts[i]) + fadeDb(sender, mean.to[i], seconds);
      if (power < weakestDbm) continue;
      to[end] = mean.to[i];
      milliwatts[end] = toMilliwatts(power);
      dbm[end++] = Math.round(power);
    }
    this.used = end;
    return { to: to.subarray(start, end), milliwatts: milliwatts.subarray(start, end), dbm: dbm.subarray(start, end) };
  }
}
