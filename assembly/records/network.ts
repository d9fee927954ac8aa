// Made by `npm run generate` from host/abi/ and host/records/. Do not edit.

export const NETWORK_SETTING: i32 = 32;
@unmanaged
export class NetworkSetting {
  beaconUs: u32;
  listenIntervalUs: u32;
  gateway: u16;
  weakDbm: i16;
  windowPeriodUs: u32;
  airSlotUs: u32;
  spareGateway: u8;
}

export const HEARTBEAT_SETTING: i32 = 33;
@unmanaged
export class HeartbeatSetting {
  periodUs: u32;
}

export const BULLETIN_SETTING: i32 = 34;
@unmanaged
export class BulletinSetting {}

export const PICKUP_SETTING: i32 = 35;
@unmanaged
export class PickupSetting {
  keep: u32;
}

export const ORIGINATED_REPORT: i32 = 32;
@unmanaged
export class OriginatedReport {
  sequence: u16;
}

export const COLLECTED_REPORT: i32 = 33;
@unmanaged
export class CollectedReport {
  ageUs: u32;
  origin: u16;
  sequence: u16;
  hops: u16;
  tag: u8;
  length: u8;
}

export const HEARTBEAT_REPORT: i32 = 34;
@unmanaged
export class HeartbeatReport {
  xMm: i32;
  yMm: i32;
  parent: u16;
  charge: u8;
  sensing: u8;
}

export const BULLETIN_REPORT: i32 = 35;
@unmanaged
export class BulletinReport {
  version: u32;
}
