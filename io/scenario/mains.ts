import * as z from "zod";
import { layOut } from "../../plan/layout.js";
import type { Layout, NodeSpec, Scenario } from "../../sim/scenario.js";
import type { ScenarioContext } from "./context.js";
import { id } from "./values.js";

export const mains = z
  .union([id, z.array(id)])
  .describe("The node, or the nodes, on mains power: they never run flat, and read a full battery");

export function resolveMains(
  written: z.output<typeof mains> | undefined,
  layout: Layout,
  context: ScenarioContext,
): Pick<Scenario, "mains"> {
  if (written === undefined) return {};
  // The seed decides where a pattern's nodes are, and not their ids.
  const nodes = new Map(layOut(layout, 0).map((node: NodeSpec) => [node.id, node]));
  const ids = new Set<string>();
  [written].flat().forEach((one, i) => {
    const key = Array.isArray(written) ? ["mains", i] : ["mains"];
    const node = nodes.get(one) ?? context.refuse(key, `there is no node "${one}"`);
    if (ids.has(one)) context.refuse(key, `node "${one}" is listed twice`);
    if (node.joules !== undefined) context.inputs.warn(`the joules of node "${one}" have no effect: it is on mains`);
    ids.add(one);
  });
  return { mains: [...ids] };
}
