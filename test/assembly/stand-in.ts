// Frames from neighbours that a test plays. The simulation must have seed 1 and no reboots, so that the network's key
// is known and its time is the simulation's.
import { ABI } from "../../host/abi/abi.js";
import type { InstantNode } from "../../sim/core/instant-node.js";
import type { SimNode } from "../../sim/core/node.js";
import { keyFromSeed } from "../../sim/simulation.js";
import { signed } from "./net/frames.js";

export const STRONG_DBM = -60;

const KEY = keyFromSeed(1);
const ADDRESS = 100;
const STAMP_US = 1024;

export const stampAt = (timeUs: number): number => Math.floor(timeUs / STAMP_US);

/** `content` is the port and the body. The frame takes no time: its first bit comes now. */
export function hearFrame(
  node: SimNode,
  content: Uint8Array,
  { from, to, dbm, stamp }: Record<"from" | "to" | "dbm" | "stamp", number>,
): void {
  const instant = node as InstantNode;
  instant.receive(from | (to << 16), dbm, signed(KEY, from, to, content, stamp), instant.timeOf(instant.clockUs));
}

/** A strong broadcast from a node that is not in the scenario. */
export function hearStandIn(node: SimNode, content: Uint8Array, writtenSeconds: number): void {
  hearFrame(node, content, { from: ADDRESS, to: ABI.broadcast, dbm: STRONG_DBM, stamp: stampAt(writtenSeconds * 1e6) });
}
