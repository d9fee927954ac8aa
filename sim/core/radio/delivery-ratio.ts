import type { World } from "../world.js";

/** A frame of usual length. */
const USUAL_PAYLOAD_BYTES = 20;

/**
 * The true chance that a frame from one node, alone on the air, reaches another that listens. Nodes go by their
 * indices. The scenario's frame faults are left out, and asking does not disturb a run.
 */
export function deliveryRatio(
  { medium, queue }: World,
  from: number,
  to: number,
  seconds = queue.seconds,
  payloadBytes = USUAL_PAYLOAD_BYTES,
): number {
  const { model } = medium;
  const links = medium.links.from(from, seconds);
  const link = links.to.indexOf(to);
  if (link < 0) return 0;
  if (!model.interference) return 1;
  const { noiseMw, lockSinr, logSurvivalPerUs } = model.interference;
  const signalMw = links.milliwatts[link];
  if (signalMw <= lockSinr * noiseMw) return 0;
  return Math.exp((links.logDelivery?.[link] ?? 0) + logSurvivalPerUs(signalMw, 0) * model.airtimeUs(payloadBytes));
}
