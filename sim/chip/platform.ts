import type { SiteImages } from "../../host/board/linked.js";
import { carryTags } from "../board/tags.js";
import type { SimulationOptions } from "../stage.js";
import { Flasher } from "./flasher.js";
import { ChipNode, PROBED, type Probes } from "./node.js";
import { chipTag } from "./tag.js";

/** Makes every node, and every target's tag, an emulated chip that runs its image. */
export function imagePlatform(images: SiteImages, probes: Probes = {}): NonNullable<SimulationOptions["platform"]> {
  const nodes = new Flasher(images.node, [...PROBED, ...Object.keys(probes)]);
  const tags = new Flasher(images.tag);
  return (site, key) => {
    if (site.recording) site.survey.refuse("sensing.replay", "images sense only tags on the air: leave out --images");
    return {
      createNode: (world, spec) => new ChipNode(world, spec, nodes, key, probes),
      furnish: (world) => carryTags(world, (antenna) => chipTag(world, antenna, tags)),
      // An image checks its module's every access.
      strayWrite: () => undefined,
    };
  };
}
