import { commissionTag } from "../../station/commission.js";
import type { Flight } from "../board/air.js";
import type { TagAntenna } from "../board/tag-antenna.js";
import type { Tag } from "../board/tags.js";
import type { World } from "../core/world.js";
import { failureAt } from "./failure.js";
import type { Flasher } from "./flasher.js";
import { frameOf } from "./packets.js";

const FRESH_VOLTS = 3;
/** A tag is not given the network's key. */
const NO_KEY = new Uint8Array(16);

/** A chip with the image of `picket flash --tag`, switched on now. Its battery is not in the books. */
export function chipTag(world: World, antenna: TagAntenna, flasher: Flasher): Tag {
  const { queue, site } = world;
  const { random, sender, address } = antenna;
  let flight: Flight;
  const chip = flasher.flash(commissionTag(site.deployment, address).settings, NO_KEY, {
    queue,
    clockRate: 1 + site.scenario.clock.driftPpm * 1e-6 * random.between(-1, 1),
    antenna: {
      listen() {},
      signalDbm: () => 10 * Math.log10(antenna.milliwattsHere),
      begin: (packet) => (flight = antenna.begin(frameOf(packet, sender, -1), packet)),
      end: (whole) => antenna.end(flight, whole),
    },
    serial() {},
    load() {},
    supplyVolts: () => FRESH_VOLTS,
    random: () => random.next(),
    reached() {},
    restarted() {},
    explain: ({ message }) => failureAt(world, message, "tag", String(address)),
  });
  chip.powerOn();
  return chip;
}
