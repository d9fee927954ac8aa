// A radio whose links come from a file of measurements.
import type * as z from "zod";
import { counted } from "../../base/counted.js";
import type { Ieee802154, Layout, Radio } from "../../sim/scenario.js";
import { traceOn } from "../read/links.js";
import { listed } from "../read/request.js";
import type { ScenarioContext } from "./context.js";
import { radio as radioSchema } from "./radio.js";

type Written = Extract<z.output<typeof radioSchema>, { model: "trace" }>;

function countOf(nodes: Layout): number {
  if (Array.isArray(nodes)) return nodes.length;
  return "grid" in nodes ? nodes.grid.count : nodes.random.count;
}

/** The file's name is left behind, so that a sweep knows a trace by what it holds. */
export function tracedRadio({ file, ...settings }: Written, nodes: Layout, context: ScenarioContext): Radio {
  const { channel } = settings;
  const links = context.inputs.links(context.path(file));
  const trace = traceOn(links, channel);
  if (trace.measurements.length === 0) {
    context.refuse(
      ["radio", "channel"],
      `${file} has no rows for channel ${channel}, only for ${listed(links.channels, 16)}`,
    );
  }
  const count = countOf(nodes);
  const sizes = `${file} has ${counted(trace.nodeCount, "node")}, and the scenario has ${count}`;
  if (count > trace.nodeCount) context.refuse(["radio", "file"], `${sizes}: the others would have no links`);
  if (count < trace.nodeCount) context.inputs.warn(`${sizes}: those from number ${count} up are left out`);
  const nominal = radioSchema.parse({ model: "ieee802154" }) as Ieee802154;
  return { ...nominal, ...settings, trace };
}
