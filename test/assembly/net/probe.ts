// The records of probe-firmware.ts.
import { packagePath } from "../../../base/paths.js";
import type { Firmware } from "../../../host/module/load.js";
import { openFirmware } from "../../../host/module/resolve.js";

const MESSAGE = { destination: "u16", number: "u16" } as const;

export const PROBE = {
  port: 128,
  /** Commands. */
  send: { tag: 128, fields: MESSAGE },
  originate: { tag: 129, fields: { urgency: "u8", tag: "u8" } },
  /** Of the data of a report that it originates. */
  reportBytes: 8,
  /** Comes when the parent changes, and for each advert that passes the link. An address of 0 is none. */
  route: { tag: 128, fields: { parent: "u16", heardFrom: "u16" } },
  heard: { tag: 129, fields: MESSAGE },
  sent: { tag: 130, fields: { status: "u8" } },
} as const;

let compiled: Promise<Firmware> | undefined;

export const openProbe = (): Promise<Firmware> =>
  (compiled ??= openFirmware(packagePath("test/assembly/net/probe-firmware.ts")));
