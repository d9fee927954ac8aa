// Plugs a cable into a gateway of each level: an instant node, a modelled board or an emulated chip.
import type { Warn } from "../../base/model.js";
import { ModelNode } from "../board/model/node.js";
import type { ChipNode } from "../chip/node.js";
import { InstantNode } from "../core/instant-node.js";
import type { SimNode } from "../core/node.js";
import { Alarm } from "../core/queue.js";
import type { World } from "../core/world.js";
import { SerialCable, type SimulatedSerial } from "./serial.js";
import { Spokesman } from "./spokesman.js";

const STATUS_PERIOD_US = 1_000_000;

/** Its frames take no time, and none is dropped. */
function plugInstant(world: World, node: InstantNode, cable: SerialCable, greeting: Buffer): void {
  const { queue } = world;
  const spokesman = new Spokesman(world, node, cable, greeting, { book: () => queue.nowUs, droppedFrames: () => 0 });
  const awaitStatus = (): void => queue.setAfter(status, STATUS_PERIOD_US * node.tickUs);
  const status = new Alarm(() => {
    spokesman.status();
    awaitStatus();
  });
  let bootsTold = 0;
  world.watch({
    report: (which, tag, data) => void (which === node && spokesman.report(tag, data)),
    changed(which) {
      if (which !== node) return;
      if (!node.alive) queue.cancel(status);
      if (node.boots === bootsTold) return;
      bootsTold = node.boots;
      spokesman.started("power or reset");
      awaitStatus();
    },
  });
}

function plugModel(world: World, node: ModelNode, cable: SerialCable, greeting: Buffer): void {
  node.speakThrough(
    new Spokesman(world, node, cable, greeting, {
      book: (bodyBytes) => node.uart!.write(bodyBytes),
      droppedFrames: () => node.droppedFrames,
    }),
  );
}

function plugChip(node: ChipNode, cable: SerialCable, warn: Warn): void {
  node.plugInto((byte) => cable.toStation(Uint8Array.of(byte)));
  cable.toGateway = (byte) => node.chip.serialIn(byte);
  if (node.body.carried) {
    warn(`gateway ${node.spec.id} has one serial port, which the station takes: its carrier cannot tell it its place`);
  }
}

/** An image has a greeting of its own. */
export function plugIn(world: World, node: SimNode, greeting: Buffer, warn: Warn): SimulatedSerial {
  const cable = new SerialCable(world, node);
  if (node instanceof InstantNode) plugInstant(world, node, cable, greeting);
  else if (node instanceof ModelNode) plugModel(world, node, cable, greeting);
  else plugChip(node as ChipNode, cable, warn);
  return cable;
}
