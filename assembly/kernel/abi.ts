// Made by `npm run generate` from host/abi/ and host/records/. Do not edit.

export const ABI_VERSION: i32 = 1;
export const MAILBOX_BYTES: i32 = 256;
export const MAX_PAYLOAD_BYTES: i32 = 116;
export const MAX_REPORT_BYTES: i32 = 128;
export const STORE_BYTES: i32 = 32;
export const READING_BYTES: i32 = 8;
export const BROADCAST: i32 = 65535;
export const WINDOW_SERIES: i32 = 2;
export const WINDOWS_BYTES: i32 = 20;

export const enum EventKind {
  Setting = 1,
  Boot = 2,
  Timer = 3,
  Frame = 4,
  Sent = 5,
  Scan = 6,
  Arrival = 7,
  Battery = 8,
  Channel = 9,
  Command = 10,
  Timestamp = 11,
}

export const enum ActionKind {
  Send = 1,
  Timer = 2,
  Radio = 3,
  Sample = 4,
  Sensor = 5,
  Move = 6,
  Halt = 7,
  Store = 8,
  Report = 9,
  Measure = 10,
  Windows = 11,
  Aim = 12,
  Timestamp = 13,
}

export const enum SendFlag {
  Immediate = 1,
  Once = 2,
}

export const enum SendStatus {
  Ok = 0,
  NoAck = 1,
  ChannelBusy = 2,
  TooLong = 3,
  InUse = 4,
  DutyCycle = 5,
  Late = 6,
}

export const enum ReadingUnit {
  Millimetres = 0,
  CentiDbm = 1,
}
