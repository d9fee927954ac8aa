import { decodeRecord } from "../../../host/records/layout.js";
import { networkRecords } from "../../../host/records/network.js";
import type { World } from "../../core/world.js";
import type { StationLink } from "../../station-link.js";

/** Of the reports that nodes other than the gateways made, leaving out the run's last seconds. */
export interface Delivery {
  /** 1 if none was made. */
  deliveredFraction: number;
  reports: number;
  delivered: number;
  /** Seconds from the making of a report to its arrival. */
  meanLatency: number;
  meanHops: number;
  maxHops: number;
}

/** A report made this close to the end has had no fair chance, so it is not counted, whether it arrives or not. */
const LAST_SECONDS = 10;

/** Reports that are made after this time are not counted. */
export const countedUntil = (duration: number): number => duration - Math.min(LAST_SECONDS, duration / 10);

/** Compares the reports that nodes make with those that arrive. */
export function watchDelivery(world: World, link: StationLink): () => Delivery {
  const { queue, site } = world;
  const { originated } = networkRecords.reports;
  const countUntil = countedUntil(site.duration);
  /** When each report that has not arrived was made, oldest first. */
  const madeAt = new Map<number, number>();
  let [reports, delivered, latency, hops, maxHops] = [0, 0, 0, 0, 0];
  const keyOf = (address: number, sequence: number): number => address * 0x10000 + sequence;

  world.watch({
    report(node, tag, data) {
      if (tag !== originated.tag || link.gateways.includes(node) || queue.seconds > countUntil) return;
      reports++;
      madeAt.set(keyOf(node.address, decodeRecord(originated, data).sequence), queue.seconds);
    },
  });
  // Nodes drop a report after ten minutes, so older ones need not be kept.
  world.every(3600, () => madeAt.forEach((made, key) => made < queue.seconds - 3600 && madeAt.delete(key)));
  link.onCollected((report) => {
    const key = keyOf(report.origin.address, report.sequence);
    const made = madeAt.get(key);
    if (made === undefined) return;
    madeAt.delete(key);
    delivered++;
    latency += queue.seconds - made;
    hops += report.hops;
    maxHops = Math.max(maxHops, report.hops);
  });
  return () => ({
    deliveredFraction: reports > 0 ? delivered / reports : 1,
    reports,
    delivered,
    meanLatency: latency / (delivered || 1),
    meanHops: hops / (delivered || 1),
    maxHops,
  });
}
