// Fuzzes the parsers behind the link, which random frames never reach: these frames are correctly signed.
import { Random } from "../../../base/random.js";
import { ABI } from "../../../host/abi/abi.js";
import type { Firmware } from "../../../host/module/load.js";
import { nodeRecords } from "../../../host/records/node.js";
import { POLICIES } from "../../../host/records/tracking.js";
import { makeScenario, type ScenarioDocument } from "../../../io/scenario/index.js";
import type { InstantNode } from "../../../sim/core/instant-node.js";
import { keyFromSeed, Simulation } from "../../../sim/simulation.js";
import { runWatched } from "../../../sweep/run-watched.js";
import { Port, signed, stampOf, TRAILER_BYTES } from "./frames.js";
import { busySite } from "./siege.js";

const SECONDS = 30;
const MAX_CONTENT = ABI.maxPayloadBytes - TRAILER_BYTES;
/** The edges of integers, and a float's infinities, NaN and greatest. */
const EDGES = [0, 1, 0xff, 0xffff, 0x7fffffff, 0x80000000, 0xffffffff, 0x7f800000, 0xff800000, 0x7fc00000, 0x7f7fffff];

/** Keeps the port, and most of what makes the body worth reading. */
export function mutate(random: Random, model: Uint8Array): Buffer {
  const length = random.below(3) === 0 ? 1 + random.below(MAX_CONTENT) : model.length;
  const content = Buffer.alloc(length + 3).map(() => random.below(256)) as Buffer;
  if (random.below(8) !== 0) content.set(model.subarray(0, length));
  for (let edits = random.below(5); edits > 0 && length > 1; edits--) {
    const at = 1 + random.below(length - 1);
    const way = random.below(3);
    if (way === 0) content[at] += random.below(5) - 2;
    else if (way === 1) content[at] = random.below(256);
    else content.writeUInt32LE(EDGES[random.below(EDGES.length)], random.below(4) === 0 ? at : 1 + ((at - 1) & ~3));
  }
  content[0] = model[0];
  return content.subarray(0, length);
}

function drawSite(seed: number, random: Random): ScenarioDocument {
  const shape = [
    { circle: [6, 6, 4] },
    { segment: [0, 0, 12, 12] },
    {
      polygon: [
        [1, 1],
        [11, 2],
        [6, 11],
      ],
    },
    // With so many corners, the base station plans.
    { polygon: Array.from({ length: 100 }, (_, i) => [6 + 4 * Math.cos(i / 16), 6 + 4 * Math.sin(i / 16)]) },
  ][seed % 4] as ScenarioDocument["barrier"];
  return busySite(seed, SECONDS, {
    tracking: { k: 3 + random.below(2), policy: POLICIES[seed % POLICIES.length] },
    barrier: { ...shape, minimize: random.below(2) ? "max" : "sum" },
    // A silent one, which has nodes report what they refuse.
    hostile: { x: 0, y: 0, from: SECONDS },
  });
}

/** Returns the frames that passed the link, by port. Throws if the firmware traps or loops. */
export async function fuzzParsers(firmware: Firmware, seed: number, frames: number): Promise<Map<number, number>> {
  const random = new Random(seed, "fuzz");
  const simulation = new Simulation(makeScenario(drawSite(seed, random)), firmware);
  const { world } = simulation;
  const key = keyFromSeed(seed);
  const ports = [...Object.values(Port), 0, 255];
  const models = new Map<number, Uint8Array>(ports.map((port) => [port, Uint8Array.of(port)]));
  const accepted = new Map<number, number>(ports.map((port) => [port, 0]));
  let [stamp, refused] = [0, false];
  world.watch({
    frame({ payload, acknowledges }) {
      if (acknowledges >= 0) return;
      models.set(payload[0], Uint8Array.from(payload.subarray(0, -TRAILER_BYTES)));
      stamp = Math.max(stamp, stampOf(payload));
    },
    report: (_node, tag) => (refused ||= tag === nodeRecords.reports.refused.tag),
  });
  // Bursts, with time between them to act on what was heard: a roll must stand still before it is solved.
  const burstAt = (seconds: number): boolean => seconds % 10 > 8 || random.below(500) === 0;
  world.every(SECONDS / (5 * frames), () => {
    if (!burstAt(world.queue.seconds + 5)) return;
    const node = world.nodes[random.below(world.nodes.length)];
    const port = ports[random.below(ports.length)];
    const source = [random.below(12), random.below(40), 0xffff - random.below(2)][random.below(3)];
    const destination = random.below(2) ? ABI.broadcast : node.address;
    const payload = signed(key, source, destination, mutate(random, models.get(port)!), ++stamp);
    refused = false;
    (node as InstantNode).receive(source | (destination << 16), -random.below(120), payload, world.queue.nowUs);
    if (!refused) accepted.set(port, accepted.get(port)! + 1);
  });
  await runWatched(simulation);
  simulation.result();
  return accepted;
}
