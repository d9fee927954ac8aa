export interface HeardLink {
  /** The sender's index. */
  from: number;
  frames: number;
  meanDbm: number;
}

const ALL_SLOTS = 1_000_000;

/** Whom each node heard. It has a fixed number of slots, and once they are full a stronger link replaces the weakest. */
export class HeardTable {
  readonly slots: number;
  private readonly senders: Int32Array;
  private readonly frames: Float64Array;
  private readonly dbmSums: Float64Array;

  constructor(nodes: number) {
    this.slots = Math.max(4, Math.min(64, Math.floor(ALL_SLOTS / nodes)));
    this.senders = new Int32Array(nodes * this.slots).fill(-1);
    this.frames = new Float64Array(nodes * this.slots);
    this.dbmSums = new Float64Array(nodes * this.slots);
  }

  add(receiver: number, sender: number, dbm: number): void {
    const { senders, frames, dbmSums } = this;
    const [first, end] = [receiver * this.slots, (receiver + 1) * this.slots];
    let slot = first;
    while (slot < end && senders[slot] !== sender && senders[slot] >= 0) slot++;
    if (slot === end) {
      let weakestDbm = dbm - 0.5;
      for (let other = first; other < end; other++) {
        if (dbmSums[other] / frames[other] >= weakestDbm) continue;
        weakestDbm = dbmSums[other] / frames[other];
        slot = other;
      }
      if (slot === end) return;
      frames[slot] = dbmSums[slot] = 0;
    }
    senders[slot] = sender;
    frames[slot]++;
    dbmSums[slot] += dbm;
  }

  /** Strongest first. */
  of(receiver: number): HeardLink[] {
    const links: HeardLink[] = [];
    for (let slot = receiver * this.slots; links.length < this.slots && this.senders[slot] >= 0; slot++) {
      links.push({
        from: this.senders[slot],
        frames: this.frames[slot],
        meanDbm: this.dbmSums[slot] / this.frames[slot],
      });
    }
    return links.sort((a, b) => b.meanDbm - a.meanDbm);
  }
}
