import { self } from "../kernel/kernel";
import { NetworkSetting } from "../records/network";
import { linkSetting } from "./link";

export const network = changetype<NetworkSetting>(memory.data(offsetof<NetworkSetting>(), 4));

export function hasGateway(): bool {
  return network.gateway != 0;
}

export function isGateway(): bool {
  return network.gateway == self.address;
}

/** Otherwise radios always listen. */
export function isScheduled(): bool {
  return network.listenIntervalUs != 0;
}

/** Between two of a node's own listening windows at rest. Settings that were stored before this field lack it. */
export function windowPeriodUs(): u32 {
  return max(network.windowPeriodUs, network.listenIntervalUs);
}

export function airSlotUs(): u32 {
  return network.airSlotUs != 0 ? network.airSlotUs : linkSetting.slotUs;
}

/** The shortest Trickle interval, 1.5 s by default, by which the slow protocols pace themselves. */
export function paceUs(): u32 {
  return network.beaconUs >> 4;
}
