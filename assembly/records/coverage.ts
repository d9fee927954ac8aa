// Made by `npm run generate` from host/abi/ and host/records/. Do not edit.

export const COVERAGE_SETTING: i32 = 48;
@unmanaged
export class CoverageSetting {
  k: u16;
  corners: u16;
}

export const HOLE_REPORT: i32 = 48;
@unmanaged
export class HoleReport {
  xMm: i32;
  yMm: i32;
}
