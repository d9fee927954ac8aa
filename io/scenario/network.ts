import * as z from "zod";
import type { Scenario } from "../../sim/scenario.js";
import { LONGEST_HEARTBEAT_SECONDS, USUAL_HEARTBEAT_SECONDS } from "../../station/network/heartbeat.js";
import type { ScenarioContext } from "./context.js";
import { id, seconds } from "./values.js";

const heartbeat = z
  .number()
  .min(1)
  .max(LONGEST_HEARTBEAT_SECONDS)
  .describe("Seconds between a node's reports to the gateway");

export const networkShape = {
  gateway: z
    .union([id, z.array(id).min(1)])
    .optional()
    .describe("The node, or the nodes, wired to the base station"),
  network: z
    .strictObject({
      lowPower: z.boolean().optional().describe("Duty-cycle the radios; by default on, except with `lora`"),
      listenInterval: z
        .number()
        .min(0.02)
        .max(60)
        .optional()
        .describe("Seconds between a node's own listening windows"),
      beaconPeriod: z.number().min(4).max(120).optional().describe("Seconds between the beacons of a node on duty"),
      heartbeat: heartbeat
        .default(USUAL_HEARTBEAT_SECONDS)
        .describe("Seconds between a node's reports to the gateway; by default longer if a duty cycle needs it"),
      updates: z
        .array(z.strictObject({ at: seconds, heartbeat }))
        .default([])
        .describe("Settings that the base station disseminates during the run"),
    })
    .prefault({})
    .describe("Applies when there is a `gateway` or `coverage`"),
};

export function resolveNetwork(
  { gateway, network }: z.output<z.ZodObject<typeof networkShape>>,
  context: ScenarioContext,
): Pick<Scenario, "gateway" | "spareGateways" | "network"> {
  if (gateway === undefined && network.updates.length > 0) context.refuse(["network", "updates"], "needs a `gateway`");
  const ids = [gateway ?? []].flat();
  const repeated = ids.findIndex((one, i) => ids.indexOf(one) < i);
  if (repeated >= 0) context.refuse(["gateway", repeated], `node "${ids[repeated]}" is listed twice`);
  const fitHeartbeat = !context.isWritten(["network", "heartbeat"]);
  return {
    gateway: ids.at(0),
    ...(ids.length > 1 && { spareGateways: ids.slice(1) }),
    network: { ...network, fitHeartbeat },
  };
}
