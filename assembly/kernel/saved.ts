import { STORE_BYTES } from "./abi";
import { copyBytes } from "./bytes";
import { event, mailbox } from "./event";
import { store as storeBytes } from "./picket";

/** What outlives a reboot, in at most STORE_BYTES. Fields are only added at the end; one never saved reads as 0. */
@unmanaged
export class Saved {
  /** No frame that this node sent or accepted bears a later stamp. */
  stampCeiling: u64;
  version: u8;
  /** A base station picks up this gateway's reports. It lies in what was padding, which is 0. */
  keepsReports: u8;
  /** The barrier that the next four fields are for, or 0. */
  barrierId: u16;
  /** The node's post, in the site's coordinates. */
  goalXMm: i32;
  goalYMm: i32;
  /** Of the plan that gave it that post. */
  planDigest: u32;
  planMembers: u16;
  /** How far the ceiling was ahead of the network's time, if that is short enough to wait out. */
  waitTicks: u16;
  /** From where the odometer says that the node is, to where its fixes last did. */
  slipXCm: i16;
  slipYCm: i16;
}

const VERSION: u8 = 1;

export const saved = changetype<Saved>(memory.data(offsetof<Saved>()));

export function restore(): void {
  copyBytes(changetype<usize>(saved), mailbox, min(<i32>offsetof<Saved>(), event.length));
}

/** Each call wears the flash. */
export function save(): void {
  assert(<i32>offsetof<Saved>() <= STORE_BYTES, "what is saved fits the host's store");
  saved.version = VERSION;
  storeBytes(changetype<usize>(saved), offsetof<Saved>());
}
