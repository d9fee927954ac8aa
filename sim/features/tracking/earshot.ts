import type { Warn } from "../../../base/model.js";
import { unheardShare } from "../../../plan/unheard-pairs.js";
import type { World } from "../../core/world.js";

/** Shadowing always leaves some pair without a link. Fewer than this are not worth a warning. */
const NOTABLE_SHARE = 0.01;

/** Warns if nodes that sense one target may be out of each other's earshot. A trace has a warning of its own. */
export function warnOfEarshot({ site, medium }: World, warn: Warn): void {
  const { radio } = site.scenario;
  if (radio.model === "trace") return;
  const sensing = site.nodes.reduce((most, { range }) => Math.max(most, range), 0);
  const { goodRange } = medium.model;
  const spread =
    "shadowing" in radio
      ? { exponent: radio.exponent, db: Math.hypot(radio.shadowing, radio.fading?.db ?? 0) }
      : undefined;
  const share = unheardShare(2 * sensing, goodRange, spread);
  const isShort = goodRange < 2 * sensing;
  if (!isShort && share < NOTABLE_SHARE) return;
  const range = `the radio range (${Number(goodRange.toFixed(1))} m)`;
  const cause = isShort ? `${range} is` : `shadowing or fading often takes ${range}`;
  warn(
    `${cause} under twice the sensing range (${sensing} m): about ${Number((100 * share).toPrecision(2))}% of the ` +
      `pairs of nodes up to ${2 * sensing} m apart have no good link. Nodes that sense one target may not hear ` +
      "each other, and then depend on a common neighbour, or both hold it",
  );
}
