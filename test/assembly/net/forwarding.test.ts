import { describe, expect, it } from "vitest";
import { mean, overSeeds } from "../../support/sim.js";
import { CHILD, GATEWAY, HOP, Neighbourhood } from "./neighbours.js";

const LISTEN_INTERVAL = 0.15;

/** How long a duty-cycled node holds each of 30 reports, if the channel is busy for a while from when it gets it. */
function waits(busySeconds: number): number[] {
  const around = new Neighbourhood({ network: { listenInterval: LISTEN_INTERVAL, heartbeat: 1800 } });
  around.beacon(GATEWAY, 0);
  around.pass(200);
  return overSeeds(30, (sequence) => {
    const from = around.seconds;
    around.busy = busySeconds > 0;
    around.offer(CHILD, 2 * HOP, { sequence });
    around.pass(Math.max(0, from + busySeconds - around.seconds));
    around.busy = false;
    around.pass(10);
    return around.forwarded.find((report) => report.sequence === sequence)!.at - from;
  });
}

describe("a sender", () => {
  it("does not wait for a channel that is quiet", () => {
    expect(mean(waits(0))).toBeLessThan(LISTEN_INTERVAL / 3);
  });

  it("gives way to a short train, however many it has given way to before", () => {
    for (const wait of waits(LISTEN_INTERVAL)) {
      expect(wait).toBeGreaterThan(LISTEN_INTERVAL);
      expect(wait).toBeLessThan(3 * LISTEN_INTERVAL);
    }
  });

  it("sends all the same on a channel that stays busy, after eight waits of half an interval on average", () => {
    const all = waits(5);
    expect(Math.max(...all)).toBeLessThan(5);
    expect(mean(all) / (LISTEN_INTERVAL / 2)).toBeGreaterThan(7);
    expect(mean(all) / (LISTEN_INTERVAL / 2)).toBeLessThan(10);
  });
});
