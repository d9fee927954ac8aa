import { Failure } from "../../base/errors.js";
import { ActionKind } from "../abi/abi.js";
import type { Firmware } from "../module/load.js";
import type { Greeting } from "./session.js";

/** Refuses a module that imports actions which came after the board's core was built. `name` is the board's port. */
export function requireActions(
  name: string,
  { lastAction }: Greeting,
  firmware: Pick<Firmware, "name" | "bytes">,
): void {
  const imports = WebAssembly.Module.imports(new WebAssembly.Module(firmware.bytes as BufferSource));
  const unknown = Object.entries(ActionKind)
    .filter(([action, kind]) => kind > lastAction && imports.some((one) => one.name === action))
    .map(([action]) => action);
  if (unknown.length === 0) return;
  throw new Failure(
    `the core on ${name} is too old for ${firmware.name}: it does not know the ` +
      `${unknown.length === 1 ? "action" : "actions"} ${unknown.join(", ")}. ` +
      "An update replaces only the module, so flash the board with picket flash",
  );
}
