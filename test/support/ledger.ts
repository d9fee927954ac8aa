import { decodeRecord } from "../../host/records/layout.js";
import { networkRecords } from "../../host/records/network.js";
import type { Rehearsal } from "../../sim/live/rehearsal.js";

const { originated } = networkRecords.reports;

/** Notes each report that a node makes, to hold a station's history against. */
export class Ledger {
  private readonly made = new Map<string, number>();

  constructor(rehearsal: Rehearsal) {
    rehearsal.world.watch({
      report: ({ spec }, tag, data) => {
        if (tag === originated.tag)
          this.made.set(`${spec.id} ${decodeRecord(originated, data).sequence}`, rehearsal.seconds);
      },
    });
  }

  /** Of the reports that were made in a span of simulated time. */
  audit(stored: readonly { node: string; sequence: number }[], from: number, until: number) {
    const names = stored.map(({ node, sequence }) => `${node} ${sequence}`);
    const kept = new Set(names);
    const due = [...this.made].filter(([, t]) => t >= from && t <= until).map(([name]) => name);
    return {
      made: due.length,
      lost: due.filter((name) => !kept.has(name)).length,
      doubled: names.length - kept.size,
      invented: names.filter((name) => !this.made.has(name)).length,
    };
  }

  madeAt({ node, sequence }: { node: string; sequence: number }) {
    return this.made.get(`${node} ${sequence}`)!;
  }
}
