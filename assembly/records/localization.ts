// Made by `npm run generate` from host/abi/ and host/records/. Do not edit.

export const LOCALIZATION_SETTING: i32 = 80;
@unmanaged
export class LocalizationSetting {
  periodUs: u32;
  targetZMm: i32;
  noiseMm: f32;
  spread: f32;
  strideMm2: f32;
  swerveMm2: f32;
  wantedRanges: u8;
  wantedStrengths: u8;
}

export const PLACE_SETTING: i32 = 81;
@unmanaged
export class PlaceSetting {
  xMm: i32;
  yMm: i32;
  zMm: i32;
}

export const FIX_REPORT: i32 = 80;
@unmanaged
export class FixReport {
  xMm: f32;
  yMm: f32;
  uncertaintyMm: f32;
  ageUs: u32;
  target: u16;
  ranges: u8;
}
