import type { Sensor } from "../../base/model.js";

/** The gateway is a node too, but it was not bought to sense. */
export const GATEWAY_RANGE_METRES = 0.001;

export function gatewayIdBeside(sensors: readonly { id: string }[]): string {
  let id = "gateway";
  while (sensors.some((sensor) => sensor.id === id)) id += "_";
  return id;
}

/** Whether a row of a table of nodes is the gateway's in a design's bill. */
export const isBilledGateway = ({ id, range }: Sensor): boolean =>
  range === GATEWAY_RANGE_METRES && /^gateway_*$/.test(id);
