import { readFileSync, statSync } from "node:fs";
import { InputError } from "../../base/errors.js";
import { bundledModule, isProfile, PROFILES } from "./bundled.js";
import { type Firmware, loadFirmware } from "./load.js";

const MAX_MODULE_BYTES = 16 << 20;

/** The module for a profile's name, a .wasm file, or an AssemblyScript entry file, which is compiled. */
export async function firmwareBytes(source: string): Promise<Uint8Array> {
  if (isProfile(source)) return bundledModule(source);
  const file = statSync(source, { throwIfNoEntry: false });
  if (!file?.isFile()) {
    throw new InputError(`${source}: no such file; firmware is ${PROFILES.join(", ")}, a .wasm or a .ts entry file`);
  }
  if (file.size > MAX_MODULE_BYTES) throw new InputError(`${source}: over the limit of 16 MiB for firmware`);
  if (!source.endsWith(".ts")) return readFileSync(source);
  const { compileFirmware } = await import("./compile.js");
  return (await compileFirmware(source)).bytes;
}

/** Finds, checks and loads firmware: `full`, `tracker`, `beacon`, a .wasm file or a .ts entry file. */
export async function openFirmware(source: string): Promise<Firmware> {
  return loadFirmware(await firmwareBytes(source), source);
}
