// Tells the user of a deployment that offers more reports than its network can carry.
import type { Deployment } from "../deployment.js";
import { shortestHeartbeat } from "./heartbeat.js";
import { type Limit, Load, type Strain } from "./load.js";
import { barrierReports, fixes, heartbeats, type Stream } from "./traffic.js";

/** Finds what can be carried to a billionth of what is offered. */
const HALVINGS = 30;

const CURES: Record<Limit, string> = {
  "duty cycle": "lower radio.spreadingFactor, or add a gateway",
  channel: "add a gateway out of this one's range",
  "serial line": "add a gateway",
};

const brief = (value: number): number => Number(value.toPrecision(3));
const percent = (share: number): string => `${brief(100 * share)}%`;
const excessOf = ({ needed, allowed }: Strain): number => needed / allowed;
const bearable = (strains: Strain[]): boolean => strains.every((strain) => excessOf(strain) <= 1);

function bottleneckText({ limit, node, needed, allowed }: Strain): string {
  switch (limit) {
    case "duty cycle":
      return `node ${node.id} would send for ${percent(needed)} of the time, and its duty cycle is ${percent(allowed)}`;
    case "channel":
      return `they need ${percent(needed)} of the channel around gateway ${node.id}, of which ${percent(allowed)} is usable`;
    case "serial line":
      return `they need ${percent(needed)} of the serial line of gateway ${node.id}`;
  }
}

/** The share of these reports that could be carried. Frames fill as the load grows, so it is not a simple ratio. */
function bearableShare(load: Load, streams: Stream[]): number {
  let [low, high] = [0, 1];
  for (let i = 0; i < HALVINGS; i++) {
    const middle = (low + high) / 2;
    if (bearable(load.strains(streams, middle))) low = middle;
    else high = middle;
  }
  return low;
}

/** A heartbeat that would make the load bearable, or else the setting that paces the most reports, if there is one. */
function slowerPace(load: Load, heartbeatSeconds: number, others: Stream[]): string[] {
  const fits = (seconds: number): boolean => bearable(load.strains([heartbeats(seconds), ...others]));
  const enough = shortestHeartbeat(heartbeatSeconds, fits);
  if (enough !== undefined) return [`set network.heartbeat to ${enough} or more`];
  const [largest] = others.toSorted((a, b) => load.offered(b) - load.offered(a));
  if (!largest) return [];
  return [largest.kind === "fixes" ? "raise localization.period" : "raise barrier.pace"];
}

/**
 * Nothing if the network can carry its reports. `fixedTargets` is what the caller expects of targets, if nodes fix
 * positions: by node index, how many that node fixes at a time.
 */
export function overloadWarning(deployment: Deployment, fixedTargets?: ArrayLike<number>): string | undefined {
  const { network } = deployment;
  const load = new Load(deployment);
  const heartbeatSeconds = Math.min(...[network, ...network.updates].map(({ heartbeat }) => heartbeat));
  const others = [...(fixedTargets ? [fixes(deployment, fixedTargets)] : []), ...barrierReports(deployment)].filter(
    (stream) => load.offered(stream) > 0,
  );
  const streams = [heartbeats(heartbeatSeconds), ...others];
  const [worst] = load.strains(streams).sort((a, b) => excessOf(b) - excessOf(a));
  if (excessOf(worst) <= 1) return undefined;
  const offered = streams.reduce((sum, stream) => sum + load.offered(stream), 0);
  const parts = streams.map((stream) => `${brief(load.offered(stream))} ${stream.kind}`).join(", ");
  return (
    `the nodes offer ${brief(offered)} reports a second (${parts}), and the network can carry about ` +
    `${brief(offered * bearableShare(load, streams))}: ${bottleneckText(worst)}. ` +
    `To mend it, ${[...slowerPace(load, heartbeatSeconds, others), CURES[worst.limit]].join(", or ")}`
  );
}
