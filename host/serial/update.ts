/** Sends a board a new module; boards/core/slots.c takes it. */
import { createHmac } from "node:crypto";
import { Failure } from "../../base/errors.js";
import type { Firmware } from "../module/load.js";
import { requireActions } from "./core-age.js";
import { crc32, siphash } from "./digest.js";
import { Request, uint32s } from "./frames.js";
import { type Link, Restart } from "./link.js";
import { type Greeting, shakeHands } from "./session.js";

const CHUNK_BYTES = 256;

/** Updates have a key of their own, so that no tag from the air can serve as an update's. */
export function updateKey(networkKey: Uint8Array): Buffer {
  return createHmac("sha256", networkKey).update("picket module update 1").digest().subarray(0, 16);
}

export function runsModule({ moduleBytes, moduleCrc }: Greeting, wasm: Uint8Array): boolean {
  return moduleBytes === wasm.length && moduleCrc === crc32(wasm);
}

/** The requests of an update, in order. The first is signed for one challenge, and signs the module in turn. */
export function updateRequests(
  { bytes, memoryBytes }: Pick<Firmware, "bytes" | "memoryBytes">,
  networkKey: Uint8Array,
  challenge: Uint8Array,
): { type: number; body: Buffer }[] {
  const key = updateKey(networkKey);
  const offer = Buffer.concat([uint32s(bytes.length, memoryBytes), siphash(key, bytes)]);
  const signature = siphash(key, Buffer.concat([Buffer.from("PKUP"), offer, challenge]));
  const chunks = Array.from({ length: Math.ceil(bytes.length / CHUNK_BYTES) }, (_, i) => ({
    type: Request.updateChunk,
    body: Buffer.concat([uint32s(i * CHUNK_BYTES), bytes.subarray(i * CHUNK_BYTES, (i + 1) * CHUNK_BYTES)]),
  }));
  return [
    { type: Request.updateBegin, body: Buffer.concat([offer, signature]) },
    ...chunks,
    { type: Request.updateCommit, body: Buffer.alloc(0) },
  ];
}

/** Returns once the board runs the new module. On any failure it still runs the old one. */
export async function updateModule(link: Link, firmware: Firmware, networkKey: Uint8Array): Promise<Greeting> {
  const { name } = link.wire;
  const before = await shakeHands(link);
  requireActions(name, before, firmware);
  if (before.slotBytes === 0) {
    throw new Failure(
      `${name} is ${before.board} with ${before.runtime}, which takes no updates: they need wasm3. Use picket flash`,
    );
  }
  if (firmware.bytes.length > before.slotBytes) {
    throw new Failure(`${firmware.name} has ${firmware.bytes.length} bytes, but a slot holds ${before.slotBytes}`);
  }
  let restart: Restart | undefined;
  try {
    for (const { type, body } of updateRequests(firmware, networkKey, before.challenge)) await link.request(type, body);
  } catch (error) {
    if (!(error instanceof Restart)) throw error;
    restart = error;
  }
  const after = await shakeHands(link);
  if (runsModule(after, firmware.bytes)) return after;
  throw new Failure(`${restart?.message ?? `${name} did not keep the update`}, and runs the old module`);
}
