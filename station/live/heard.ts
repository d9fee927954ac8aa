import type { ReportFields } from "../decoder.js";
import type { Place } from "./state.js";

/** A report on the station's clock: `t` is when its node made it. */
export type HeardReport = {
  t: number;
  received: number;
  node: string;
  sequence: number;
  digest: number;
  hops: number;
} & ReportFields;

export type Heard<Kind extends ReportFields["report"]> = HeardReport & { report: Kind };

export const placeIn = ({ x, y, longitude, latitude }: Place): Place =>
  longitude === undefined ? { x, y } : { x, y, longitude, latitude };

export const placeText = ({ x, y, longitude, latitude }: Place): string =>
  longitude === undefined
    ? `${x.toFixed(1)}, ${y.toFixed(1)} m`
    : `lon ${longitude.toFixed(6)}, lat ${latitude?.toFixed(6)}`;
