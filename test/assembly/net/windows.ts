// When nodes listen, in true time, going by what they tell their hosts.
import { ActionKind } from "../../../host/abi/abi.js";
import { decodeRecord } from "../../../host/records/layout.js";
import type { InstantNode } from "../../../sim/core/instant-node.js";
import type { World } from "../../../sim/core/world.js";

/** As in assembly/net/schedule.ts. */
export const Series = { shared: 0, own: 1 } as const;

const WINDOWS = {
  tag: 0,
  fields: { startUs: "u32", periodUs: "u32", periodFraction: "u32", lengthUs: "u32" },
} as const;

export type Windows = Record<"startUs" | "periodUs" | "lengthUs", number>;

/** Gives a node's series as it now is, by address. */
export function watchWindows(world: World): (address: number, series: number) => Windows {
  const told = new Map<string, Windows>();
  world.watch({
    action(node, kind, series, _b, data) {
      if (kind !== ActionKind.windows) return;
      const { startUs, periodUs, periodFraction, lengthUs } = decodeRecord(WINDOWS, data);
      const instant = node as InstantNode;
      told.set(`${node.address} ${series}`, {
        startUs: instant.timeOf(startUs),
        periodUs: (periodUs + periodFraction / 0x10000) * instant.tickUs,
        lengthUs: lengthUs * instant.tickUs,
      });
    },
  });
  return (address, series) => told.get(`${address} ${series}`)!;
}

/** The start of the window that opens nearest to this time. */
export const openingNear = ({ startUs, periodUs }: Windows, timeUs: number): number =>
  startUs + Math.round((timeUs - startUs) / periodUs) * periodUs;

/** Whether the windows of two series that are nearest to this time are open at once. */
export function overlap(one: Windows, other: Windows, timeUs: number): boolean {
  const first = openingNear(one, timeUs);
  const second = openingNear(other, first);
  return second < first + one.lengthUs && first < second + other.lengthUs;
}
