import { Failure } from "../base/errors.js";
import type { Warn } from "../base/model.js";
import type { NodeRuntime } from "../host/abi/abi.js";
import { wasm3Heap } from "../host/board/wasm3-heap.js";
import type { Firmware } from "../host/module/load.js";
import type { Runtimes } from "../host/module/runtimes.js";
import { ModelNode, watchdogLimitUs } from "./board/model/node.js";
import { ModelTag } from "./board/model/tag.js";
import { carryTags } from "./board/tags.js";
import { InstantNode } from "./core/instant-node.js";
import type { SimNode } from "./core/node.js";
import type { PlacedNode, Site } from "./core/site.js";
import type { World } from "./core/world.js";

/** What a run's nodes are: instant ones, modelled boards or emulated chips. */
export interface Platform extends Pick<Runtimes, "strayWrite"> {
  createNode(world: World, spec: PlacedNode): SimNode;
  /** Adds what else it needs to the world. */
  furnish(world: World): void;
}

export type WrapRuntime = (nodeId: string, runtime: NodeRuntime) => NodeRuntime;

/** Runs the module itself in this process. */
export function modulePlatform(
  { scenario: { board }, nodes }: Site,
  firmware: Firmware,
  warn: Warn,
  wrap?: WrapRuntime,
): Platform {
  const wrapped = ({ id }: PlacedNode, runtime: NodeRuntime): NodeRuntime => wrap?.(id, runtime) ?? runtime;
  if (!board) {
    const runtimes = firmware.createRuntimes(nodes.length);
    return {
      createNode: (world, spec) => new InstantNode(world, spec, wrapped(spec, runtimes.nodes[spec.index])),
      furnish() {},
      strayWrite: runtimes.strayWrite,
    };
  }
  if (firmware.memoryBytes > board.spareRamBytes) {
    const sizes = `it has ${firmware.memoryBytes} bytes of memory, and beside the stack there are ${board.spareRamBytes}`;
    throw new Failure(`${firmware.name} does not fit ${board.name}: ${sizes}`);
  }
  if (board.runtime === "wasm3" && wasm3Heap(firmware).wholeBytes > board.spareRamBytes) {
    warn(
      `wasm3 on ${board.name} compiles ${firmware.name} again as it runs, and the model leaves that time out; ` +
        "--images includes it, and wasm2c has none",
    );
  }
  const limitUs = watchdogLimitUs(board.watchdogSeconds);
  const runtimes = firmware.createMeteredRuntimes(nodes.length, board.costs.operations, limitUs);
  return {
    createNode: (world, spec) =>
      new ModelNode(world, spec, runtimes.nodes[spec.index], runtimes, (runtime) => wrapped(spec, runtime)),
    furnish: (world) => carryTags(world, (antenna) => new ModelTag(world, antenna)),
    strayWrite: runtimes.strayWrite,
  };
}
