import type { Warn } from "../../../base/model.js";
import { networkRecords } from "../../../host/records/network.js";
import type { World } from "../../core/world.js";
import type { StationLink } from "../../station-link.js";
import { countedUntil } from "./delivery.js";

const NOTABLE_SHARE = 0.05;
/** Fewer may be what one relay held when it died. */
const NOTABLE_REPORTS = 25;

/**
 * Returns what warns, once the run has ended, if queues have lost many reports. It leaves out nodes that never had a
 * way to a gateway, and nodes that lost power, and their queues with it.
 */
export function watchLosses(world: World, link: StationLink, warn: Warn): () => void {
  const { queue, nodes, site } = world;
  const until = countedUntil(site.duration);
  const [made, arrived] = [new Float64Array(nodes.length), new Float64Array(nodes.length)];
  world.watch({
    report({ index }, tag) {
      if (tag === networkRecords.reports.originated.tag && queue.seconds <= until) made[index]++;
    },
  });
  link.onCollected(({ origin, age }) => {
    if (queue.seconds - age <= until) arrived[origin.index]++;
  });
  let judged = false;
  return () => {
    if (judged || queue.nowUs < world.endUs) return;
    judged = true;
    const counted = nodes.filter(
      (node) => node.alive && node.lives.length === 1 && arrived[node.index] > 0 && !link.gateways.includes(node),
    );
    const total = (counts: Float64Array): number => counted.reduce((sum, { index }) => sum + counts[index], 0);
    const [reports, lost] = [total(made), total(made) - total(arrived)];
    if (lost < NOTABLE_REPORTS || lost < NOTABLE_SHARE * reports) return;
    const perSecond = (count: number): number => Number((count / until).toPrecision(3));
    warn(
      `queues lost ${lost} of the ${reports} reports of nodes that had a way to a gateway: ${perSecond(reports)} a ` +
        `second were offered, and ${perSecond(reports - lost)} carried. Unless an outage explains it, add a gateway, ` +
        "or raise network.heartbeat or localization.period",
    );
  };
}
