import { counted } from "../../base/counted.js";
import { InputError } from "../../base/errors.js";
import type { Point, Sensor, Track, Warn } from "../../base/model.js";
import { Frame, onGlobe } from "./frame.js";
import { linksOf, type MeasuredLinks } from "./links.js";
import { openSource } from "./open.js";
import type { ReadOptions } from "./options.js";
import { type Kind, Request } from "./request.js";
import type { Outline, Source } from "./source.js";
import { METRES_IN } from "./table/names.js";
import { type Records, recordsOf } from "./table/records.js";
import {
  chosenOutlines,
  type Reading,
  readingsOf,
  ringOf,
  sensorsOf,
  tracksOf,
  type Update,
  updatesOf,
} from "./values.js";

/** A place this far beyond the files was probably meant as metres, or has its two numbers swapped. */
const FAR_METRES = 200_000;

/** How a file was understood. */
export interface Understanding {
  format: string;
  /** Rows of data or vertices in the file, including any that were left out. */
  rows: number;
  /** The header, or the number from 1, of the column in each role. */
  columns: Record<string, string | number>;
  degrees: boolean;
}

/** The files of one run, which share one projection. Everything that it returns is in metres and seconds. */
export class Inputs {
  private warnedOfDistance = false;
  /** Of the file that was read last. */
  understood: Understanding | undefined;
  private readonly frame = new Frame();

  constructor(readonly warn: Warn) {}

  /** Whether a file in longitude and latitude has been read. */
  get geographic(): boolean {
    return this.frame.projection !== undefined;
  }

  /** The longitude and latitude of x = 0, y = 0: the middle of the first geographic file. */
  get origin(): Point | undefined {
    return this.frame.projection?.origin;
  }

  nodes(file: string, options: ReadOptions = {}): { sensors: Sensor[]; radioRange?: number } {
    return this.read(file, "nodes", options, (source, request) => {
      const sensors = sensorsOf(this.records(source, request), request);
      return source.radioRange === undefined ? { sensors } : { sensors, radioRange: source.radioRange };
    });
  }

  targets(file: string, options: ReadOptions = {}): Track[] {
    return this.read(file, "targets", options, (source, request) => tracksOf(this.records(source, request), request));
  }

  points(file: string, options: ReadOptions = {}): Point[] {
    return this.read(file, "points", options, (source, request) => this.pointsIn(source, request));
  }

  /** One ring, whose first vertex is not repeated at the end. */
  polygon(file: string, options: ReadOptions = {}): Point[] {
    return this.read(file, "polygon", options, (source, request) => {
      const [[outer, ...holes]] = this.outlinesIn(source, request, false);
      if (holes.length > 0) request.warn(`${counted(holes.length, "hole")} left out: only the outer ring is used`);
      return outer;
    });
  }

  /** Every polygon of a file: its outer ring, then its holes. */
  polygons(file: string, options: ReadOptions = {}): Point[][][] {
    return this.read(file, "polygon", options, (source, request) => this.outlinesIn(source, request, true));
  }

  /** Every ring, holes too. A point is in the area if it is inside an odd number of them. */
  area(file: string, options: ReadOptions = {}): Point[][] {
    return this.polygons(file, options).flat();
  }

  /** Every line and ring of a file, as drawn, or else its rows as one line. */
  lines(file: string, options: ReadOptions = {}): [x: number, y: number, z?: number][][] {
    return this.read(file, "polygon", options, (source, request) => {
      if (source.outlines?.length) return this.placedOutlines(source, request, true).flat();
      const { x, y, z } = this.records(source, request);
      return [x.map((east, i) => (Number.isFinite(z[i]) ? [east, y[i], z[i]] : [east, y[i]]))];
    });
  }

  updates(file: string, options: ReadOptions = {}): Update[] {
    return this.read(file, "updates", options, (source, request) => updatesOf(this.records(source, request), request));
  }

  /** In order of time. */
  readings(file: string, options: ReadOptions = {}): Reading[] {
    return this.read(file, "readings", options, (source, request) =>
      readingsOf(this.records(source, request), request),
    );
  }

  links(file: string, options: ReadOptions = {}): MeasuredLinks {
    return this.read(file, "links", options, (source, request) => {
      const { links, rowCount } = linksOf(source, request);
      this.understood = { format: source.format, rows: rowCount, columns: {}, degrees: false };
      return links;
    });
  }

  /** For coordinates that the user typed: longitude and latitude once a geographic file has been read. */
  toMetres([a, b]: readonly number[]): Point {
    if (!this.frame.projection) return [a, b];
    if (!onGlobe(a, b)) throw new InputError(`${a},${b} is not longitude,latitude, which the files of this run are in`);
    const point = this.frame.projection.toMetres(a, b);
    const distance = Math.hypot(...point);
    if (distance > this.frame.reach + FAR_METRES && !this.warnedOfDistance) {
      this.warnedOfDistance = true;
      const away = `${Math.round(distance / 1000)} km from the files of this run`;
      this.warn(`${a},${b} is ${away}: they are in longitude,latitude, so it is read that way too`);
    }
    return point;
  }

  toSource([x, y]: readonly number[]): Point {
    return this.frame.projection?.toDegrees(x, y) ?? [x, y];
  }

  private read<T>(file: string, kind: Kind, options: ReadOptions, make: (source: Source, request: Request) => T): T {
    // Warnings wait for success, so that a bad file gets one message.
    const warnings: string[] = [];
    const request = new Request(file, kind, options, (message) => warnings.push(message));
    const value = make(openSource(request), request);
    request.flush();
    warnings.forEach((message) => this.warn(message));
    return value;
  }

  private records(source: Source, request: Request): Records {
    if (source.preamble) throw request.error(`holds measured links, not ${request.kind}`);
    if (source.outlines?.length && source.grid.head.length === 0) {
      throw request.error(`holds polygons or lines, not ${request.kind}`);
    }
    const records = recordsOf(source, request);
    const { columns, header, degrees: named, units: columnUnits } = records.layout;
    // Projected coordinates are sometimes headed lat and lon; `units` then overrules the header.
    const overruled = request.options.units === "metres" && records.x.some((x, i) => !onGlobe(x, records.y[i]));
    const lengths = METRES_IN.has(columnUnits[columns.x!] ?? "") ? "metres" : undefined;
    const units = source.units ?? (named && !overruled ? "degrees" : lengths);
    const degrees = this.frame.place(records, { ...source, units }, request);
    const used = Object.entries(columns).filter(([, column]) => column !== undefined);
    const labels = Object.fromEntries(used.map(([role, column]) => [role, header?.[column] ?? column + 1]));
    this.understood = { format: source.format, rows: records.rowCount, columns: labels, degrees };
    return records;
  }

  private pointsIn(source: Source, request: Request): Point[] {
    const { x, y } = this.records(source, request);
    return x.map((east, i) => [east, y[i]]);
  }

  private outlinesIn(source: Source, request: Request, several: boolean): Outline[] {
    if (!source.outlines?.length) {
      return chosenOutlines([[ringOf(this.pointsIn(source, request), request)]], several, request);
    }
    return this.placedOutlines(source, request, several).map((rings) => rings.map((ring) => ringOf(ring, request)));
  }

  private placedOutlines(source: Source, request: Request, several: boolean): Outline[] {
    const outlines = chosenOutlines(source.outlines!, several, request);
    const vertices = outlines.flat(2);
    const scale = request.options.units === "feet" && source.units !== "degrees" ? METRES_IN.get("feet")! : 1;
    const [x, y] = [0, 1].map((axis) => vertices.map((vertex) => vertex[axis] * scale));
    const degrees = this.frame.place({ x, y }, source, request);
    vertices.forEach((vertex, i) => vertex.splice(0, 2, x[i], y[i]));
    this.understood = { format: source.format, rows: vertices.length, columns: {}, degrees };
    return outlines;
  }
}
