import type { LinkMeasurement, LinkTrace } from "../../../base/model.js";
import type { EventQueue } from "../queue.js";
import type { Links, LinkSource } from "./links.js";
import { toDbm, toMilliwatts } from "./model.js";

/** How far one sender's measurements have been played. */
interface Playback {
  /** The place of the first that is still to come. */
  next: number;
  /** By receiver. */
  inForce: Map<number, LinkMeasurement>;
  /** The list of those links, and the modelled one that went into it, which changes when nodes move. */
  listed?: { links: Links; modelled: Links };
}

/** When a link is first measured for a second time. */
function firstRoundEnd({ measurements, nodeCount }: LinkTrace): number {
  const firstTimes = new Map<number, number>();
  for (const { t, from, to } of measurements) {
    const link = from * nodeCount + to;
    if (t > (firstTimes.get(link) ?? t)) return t;
    firstTimes.set(link, t);
  }
  return Infinity;
}

/** Replays measured links between nodes. Other radios are in no trace, so their links are the `modelled` ones. */
export class TracedLinks implements LinkSource {
  /** Each node's measurements as a sender, in order of time. */
  private readonly measured: LinkMeasurement[][];
  private readonly playbacks: (Playback | undefined)[] = [];

  constructor(
    trace: LinkTrace,
    nodeCount: number,
    private readonly modelled: LinkSource,
    private readonly queue: EventQueue,
  ) {
    this.measured = Array.from({ length: nodeCount }, () => []);
    // A testbed measures one sender and one channel at a time, over hours. All of that round holds from the start.
    const roundEnd = firstRoundEnd(trace);
    for (const one of trace.measurements) {
      if (one.from >= nodeCount || one.to >= nodeCount) continue;
      this.measured[one.from].push(one.t < roundEnd ? { ...one, t: -Infinity } : one);
    }
  }

  setMoving(node: number, moving: boolean): void {
    this.modelled.setMoving(node, moving);
  }

  from(sender: number, seconds = this.queue.seconds): Links {
    const modelled = this.modelled.from(sender);
    if (sender >= this.measured.length) return modelled;
    const playback = this.playTo(sender, seconds);
    if (playback.listed?.modelled !== modelled) playback.listed = { links: this.list(playback, modelled), modelled };
    return playback.listed.links;
  }

  private playTo(sender: number, seconds: number): Playback {
    const measured = this.measured[sender];
    let playback = this.playbacks[sender];
    if (!playback || (playback.next > 0 && measured[playback.next - 1].t > seconds)) {
      playback = this.playbacks[sender] = { next: 0, inForce: new Map() };
    }
    while (playback.next < measured.length && measured[playback.next].t <= seconds) {
      const one = measured[playback.next++];
      playback.inForce.set(one.to, one);
      playback.listed = undefined;
    }
    return playback;
  }

  private list({ inForce }: Playback, modelled: Links): Links {
    const heard = [...inForce.values()].flatMap(({ to, ratio, dbm }) => (dbm === undefined ? [] : { to, ratio, dbm }));
    modelled.to.forEach((to, i) => {
      if (to >= this.measured.length) heard.push({ to, ratio: 1, dbm: toDbm(modelled.milliwatts[i]) });
    });
    heard.sort((a, b) => a.to - b.to);
    return {
      to: Int32Array.from(heard, ({ to }) => to),
      milliwatts: Float64Array.from(heard, ({ dbm }) => toMilliwatts(dbm)),
      dbm: Int16Array.from(heard, ({ dbm }) => Math.round(dbm)),
      logDelivery: Float64Array.from(heard, ({ ratio }) => Math.log(ratio)),
    };
  }
}
