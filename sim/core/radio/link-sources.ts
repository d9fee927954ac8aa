import type { Body } from "../body.js";
import type { World } from "../world.js";
import { FadingLinks } from "./fading-links.js";
import { type LinkSource, LinkTable } from "./links.js";
import type { RadioModel } from "./model.js";
import { TracedLinks } from "./traced-links.js";

/** `bodies` are the nodes, and then the other radios. */
export function linkSource({ site, queue }: World, bodies: readonly Body[], model: RadioModel): LinkSource {
  const { radio } = site.scenario;
  const steady = new LinkTable(bodies, model, queue);
  if (radio.model === "trace") return new TracedLinks(radio.trace, site.nodes.length, steady, queue);
  return model.fading ? new FadingLinks(steady, model.fading, queue) : steady;
}
