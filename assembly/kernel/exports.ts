// What every firmware exports beside its own `picket_event`.
import { ABI_VERSION } from "./abi";
import { mailbox } from "./event";

export function picket_abi(): i32 {
  return ABI_VERSION;
}

export function picket_mailbox(): usize {
  return mailbox;
}

/** The build reads this, then replaces it with the global `__heap_base`. */
export function picket_data_end(): usize {
  return __heap_base;
}
