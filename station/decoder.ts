// Turns nodes' records into named fields, in the site's own names, metres and seconds.
import type { Point } from "../base/model.js";
import { coverageRecords } from "../host/records/coverage.js";
import { decodeRecord, recordBytes } from "../host/records/layout.js";
import { localizationRecords } from "../host/records/localization.js";
import { movementRecords, weightOfRank } from "../host/records/movement.js";
import { networkRecords } from "../host/records/network.js";
import { trackingRecords } from "../host/records/tracking.js";
import { originOf } from "./barrier/settings.js";
import type { Deployment } from "./deployment.js";
import type { Place } from "./live/state.js";

/** What a report says. docs/station-api.md explains each kind. */
export type ReportFields =
  | ({ report: "heartbeat"; parent: string | null; charge: number; awake: boolean } & Place)
  | { report: "hold" | "release"; target: string }
  | ({ report: "fix"; target: string; uncertainty: number; ranges: number; delay: number } & Place)
  | ({ report: "hole" } & Place)
  | ({ report: "mover"; weight: number; plan: number } & Partial<Place>)
  | { report: "other"; tag: number; data: string };

/** A node's report, as it came through a gateway. `age` is the seconds since it was made. */
export type DecodedReport = { node: string; sequence: number; hops: number; age: number } & ReportFields;

/** What the site calls things that the firmware only numbers. */
export interface Naming {
  /** By number, from 1. A target with no name goes by its number. */
  targetIds?: readonly string[];
  toDegrees?: (x: number, y: number) => Point;
}

const { collected, heartbeat } = networkRecords.reports;
const { hold, release } = trackingRecords.reports;
const { fix } = localizationRecords.reports;
const { hole } = coverageRecords.reports;
const { mover } = movementRecords.reports;
const FULL_CHARGE = 255;

export const rounded = (value: number, decimals = 3): number => Math.round(value * 10 ** decimals) / 10 ** decimals;

export class Decoder {
  private readonly barrierOriginMm: Point;

  /** Absent if nobody has said what the site is. Nodes then go by address, and places are the firmware's. */
  constructor(
    private readonly deployment?: Deployment,
    private readonly naming: Naming = {},
  ) {
    this.barrierOriginMm = deployment?.barrier ? originOf(deployment.survey, deployment.barrier.shape) : [0, 0];
  }

  place([x, y]: Point): Place {
    const degrees = this.naming.toDegrees?.(x, y);
    return {
      x: rounded(x),
      y: rounded(y),
      ...(degrees && { longitude: rounded(degrees[0], 8), latitude: rounded(degrees[1], 8) }),
    };
  }

  /** Takes the data of a gateway's `collected` record. */
  collected(record: Uint8Array): DecodedReport {
    const { origin, sequence, hops, tag, ageUs } = decodeRecord(collected, record);
    const fields = this.fields(tag, record.subarray(recordBytes(collected)));
    return { node: this.nodeId(origin), sequence, hops, age: ageUs / 1e6, ...fields };
  }

  /** A record that is cut short or holds no numbers is passed on as it is, like those of users' firmware. */
  fields(tag: number, data: Uint8Array): ReportFields {
    const layout = [heartbeat, hold, release, fix, hole, mover].find((one) => one.tag === tag);
    const sound =
      layout &&
      data.length >= recordBytes(layout) &&
      Object.values(decodeRecord<string>(layout, data)).every(Number.isFinite);
    return sound ? this.known(tag, data) : { report: "other", tag, data: Buffer.from(data).toString("hex") };
  }

  private known(tag: number, data: Uint8Array): ReportFields {
    switch (tag) {
      case heartbeat.tag: {
        const { xMm, yMm, parent, charge, sensing } = decodeRecord(heartbeat, data);
        return {
          report: "heartbeat",
          ...this.placeOf(xMm, yMm),
          parent: parent === 0 ? null : this.nodeId(parent),
          charge: rounded(charge / FULL_CHARGE),
          awake: sensing !== 0,
        };
      }
      case fix.tag: {
        const { xMm, yMm, uncertaintyMm, ageUs, target, ranges } = decodeRecord(fix, data);
        const quality = { uncertainty: rounded(uncertaintyMm / 1000), ranges, delay: ageUs / 1e6 };
        return { report: "fix", target: this.targetId(target), ...this.placeOf(xMm, yMm), ...quality };
      }
      case hole.tag: {
        const { xMm, yMm } = decodeRecord(hole, data);
        return { report: "hole", ...this.placeOf(xMm, yMm) };
      }
      case mover.tag: {
        const { xMm, yMm, address, rank, digest } = decodeRecord(mover, data);
        const [x0, y0] = this.barrierOriginMm;
        // Address 0: its motor has not yet said where it is.
        const place = address !== 0 && this.placeOf(x0 + xMm, y0 + yMm);
        return { report: "mover", ...place, weight: weightOfRank(rank), plan: digest };
      }
      default:
        return {
          report: tag === hold.tag ? "hold" : "release",
          target: this.targetId(decodeRecord(hold, data).target),
        };
    }
  }

  private placeOf(xMm: number, yMm: number): Place {
    return this.place(this.deployment?.survey.fromMillimetres(xMm, yMm) ?? [xMm / 1000, yMm / 1000]);
  }

  private nodeId(address: number): string {
    return this.deployment?.survey.nodeAt(address)?.id ?? String(address);
  }

  private targetId(number: number): string {
    return this.naming.targetIds?.[number - 1] ?? String(number);
  }
}
