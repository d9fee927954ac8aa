// Made by `npm run generate` from host/abi/ and host/records/. Do not edit.

export const TRACKING_SETTING: i32 = 16;
@unmanaged
export class TrackingSetting {
  policy: u8;
  k: u8;
  trustedPicks: u8;
  leastRenewUs: u32;
}

export const HOLD_REPORT: i32 = 16;
@unmanaged
export class HoldReport {
  target: u16;
}

export const RELEASE_REPORT: i32 = 17;
@unmanaged
export class ReleaseReport {
  target: u16;
}

export const TARGETS_FULL_REPORT: i32 = 18;
@unmanaged
export class TargetsFullReport {
  target: u16;
}

export const enum Policy {
  Predictive = 0,
  Randomized = 1,
  Deterministic = 2,
  Interval = 3,
  Nearest = 4,
  Hysteresis = 5,
}
