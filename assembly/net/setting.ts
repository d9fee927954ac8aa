import { self } from "../kernel/kernel";
import { NetworkSetting } from "../records/network";

export const network = changetype<NetworkSetting>(memory.data(offsetof<NetworkSetting>()));

export function hasGateway(): bool {
  return network.gateway != 0;
}

export function isGateway(): bool {
  return network.gateway == self.address;
}

/** The shortest Trickle interval, 1.5 s by default, by which the slow protocols pace themselves. */
export function paceUs(): u32 {
  return network.beaconUs >> 4;
}
