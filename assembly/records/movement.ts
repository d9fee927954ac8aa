// Made by `npm run generate` from host/abi/ and host/records/. Do not edit.

export const MOVER_SETTING: i32 = 64;
@unmanaged
export class MoverSetting {
  originXMm: i32;
  originYMm: i32;
  weight: f32;
  radioRangeMm: f32;
  usPerMm: f32;
  paceUs: u32;
  waitUs: f32;
  barrierId: u16;
  followBattery: u8;
  byGateway: u8;
}

export const BARRIER_SETTING: i32 = 65;
@unmanaged
export class BarrierSetting {
  vertexCount: u32;
  radius: f32;
  epsilon: f32;
  lineX: f32;
  lineY: f32;
  lineDx: f32;
  lineDy: f32;
  shape: u32;
  minimizeSum: u8;
}

export const VERTICES_SETTING: i32 = 66;
@unmanaged
export class VerticesSetting {
  x: f32;
  y: f32;
}

export const ORDERS_SETTING: i32 = 67;
@unmanaged
export class OrdersSetting {
  digest: u32;
  members: u16;
  go: u16;
}

export const ORDER_SETTING: i32 = 68;
@unmanaged
export class OrderSetting {
  xMm: i32;
  yMm: i32;
  address: u16;
}

export const PLAN_REPORT: i32 = 64;
@unmanaged
export class PlanReport {
  xMm: i32;
  yMm: i32;
  digest: u32;
  members: u16;
}

export const ROLL_CALL_REPORT: i32 = 65;
@unmanaged
export class RollCallReport {
  round: u32;
}

export const MOVER_REPORT: i32 = 66;
@unmanaged
export class MoverReport {
  xMm: i32;
  yMm: i32;
  address: u16;
  rank: u16;
  digest: u32;
}

export const PARKED_REPORT: i32 = 67;
@unmanaged
export class ParkedReport {}

export const enum Shape {
  Circle = 0,
  Polygon = 1,
  Segment = 2,
  Points = 3,
}

export const enum Paces {
  Report = 16,
  Start = 4,
}
