import { join } from "node:path";
import { scratch } from "./cli.js";

const dateAt = (seconds: number) => new Date(Date.UTC(2018, 0, 11) + seconds * 1000).toISOString().slice(0, -1);

/** The text of a K7 file. Each row is `seconds,src,dst,channel,mean_rssi,pdr`, and the first is on line 3. */
export function k7(rows: string[], header: object = {}): string {
  return [
    JSON.stringify({ location: "lab", start_date: dateAt(0), ...header }),
    "datetime,src,dst,channel,mean_rssi,pdr,tx_count",
    ...rows.map((row) => `${row.replace(/^-?[\d.]+(?=,)/, (seconds) => dateAt(Number(seconds)))},100`),
    "",
  ].join("\n");
}

/** A scenario's `radio` that replays these rows. */
export function traced(rows: string[], header: object = {}) {
  return { model: "trace", file: join(scratch({ "links.k7": k7(rows, header) }), "links.k7") } as const;
}
