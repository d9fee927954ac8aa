import { Projection } from "./projection.js";
import { quoted, type Request } from "./request.js";
import type { Source } from "./source.js";

/** Positions by column. NaN is a missing one. */
export interface Places {
  x: number[];
  y: number[];
  line?: number[];
}

/** Beyond this error in lengths, reached about 400 km from the origin, the user is warned. */
const TOLERATED_STRETCH = 1e-3;
const DEGREE_SYSTEMS = /CRS:?84|\b4\d{3}$/i;
/** The UTM zones on WGS 84, ETRS89 and NAD83, and the British and French grids. */
const METRE_SYSTEMS = /\b(32[67]\d\d|258\d\d|269[0-2]\d|27700|2154)$/;

export const onGlobe = (longitude: number, latitude: number): boolean =>
  longitude >= -180 && longitude <= 360 && Math.abs(latitude) <= 90;

function extent(values: number[]): { low: number; high: number } {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return { low, high };
}

/** The one plane in which all the files of a run lie. The first file decides whether it is a map of the globe. */
export class Frame {
  projection: Projection | undefined;
  /** How far from the origin the projected files reach, in metres. */
  reach = 0;
  private firstFile: string | undefined;

  /** Turns a file's positions into metres, in place. Returns whether they were degrees. */
  place(places: Places, source: Source, request: Request): boolean {
    if (places.x.every(Number.isNaN)) return false;
    const degrees = this.inDegrees(places, source, request);
    if (this.firstFile !== undefined && degrees !== (this.projection !== undefined)) {
      const [geographic, planar] = degrees ? [request.file, this.firstFile] : [this.firstFile, request.file];
      throw request.error(
        `${geographic} is in longitude and latitude but ${planar} is in metres, so they share no map; ` +
          `if both are in the same units, say which with ${request.option("units", "degrees or metres")}`,
      );
    }
    if (degrees) this.project(places, source, request);
    this.firstFile ??= request.file;
    const [east, north] = request.options.offset ?? [0, 0];
    for (let i = 0; i < places.x.length; i++) {
      places.x[i] += east;
      places.y[i] += north;
    }
    return degrees;
  }

  private inDegrees(places: Places, { units, crs }: Source, request: Request): boolean {
    if (units === "degrees" || units === "metres") return units === "degrees";
    if (request.options.units) return request.options.units === "degrees";
    const [x, y] = [extent(places.x), extent(places.y)];
    const possible = onGlobe(x.low, y.low) && onGlobe(x.high, y.high);
    const span = Math.max(x.high - x.low, y.high - y.low);
    const guess = (degrees: boolean, why: string, other: string): boolean => {
      const read = degrees ? "longitude and latitude" : "metres";
      request.warn(`${why}, so it was read as ${read}; if that is wrong, give ${request.option("units", other)}`);
      return degrees;
    };
    if (units === "geojson") {
      if (crs !== undefined) {
        if (DEGREE_SYSTEMS.test(crs) || METRE_SYSTEMS.test(crs)) return DEGREE_SYSTEMS.test(crs);
        if (/\b(3857|900913)$/.test(crs))
          request.warn("is in Web Mercator, which stretches lengths away from the equator");
        if (!possible) return guess(false, `is in the system ${quoted(crs)}`, "feet");
      }
      if (!possible) return guess(false, "is outside the range of longitude and latitude", "feet");
      const besideMetres = this.firstFile !== undefined && !this.projection && span >= 1 && span < 360;
      return !besideMetres || guess(false, `goes with ${this.firstFile}, which is in metres`, "degrees");
    }
    if (!possible) return false;
    if (this.projection) {
      const [longitude, latitude] = this.projection.origin;
      const near = x.low - 2 < longitude && longitude < x.high + 2 && y.low - 2 < latitude && latitude < y.high + 2;
      return near && span < 5 && guess(true, `lies where ${this.firstFile} does`, "metres");
    }
    const huddled = span > 0 && span < 0.2 && Math.abs(x.low) > 1 && Math.abs(y.low) > 1;
    return huddled && guess(false, "looks like degrees but does not say so", "degrees");
  }

  private project({ x, y, line }: Places, { units }: Source, request: Request): void {
    const bad = x.findIndex((longitude, i) => !Number.isNaN(longitude + y[i]) && !onGlobe(longitude, y[i]));
    if (bad >= 0) {
      const advice = onGlobe(y[bad], x[bad])
        ? `they may be swapped, which ${request.option("columns")} can put right`
        : `for projected coordinates give ${request.option("units", "metres")}`;
      throw request.error(`longitude ${x[bad]}, latitude ${y[bad]} is not on the globe; ${advice}`, line?.[bad]);
    }
    const projection = (this.projection ??= Projection.around(x, y));
    let reach = 0;
    for (let i = 0; i < x.length; i++) {
      [x[i], y[i]] = projection.toMetres(x[i], y[i]);
      reach = Math.max(reach, Math.hypot(x[i], y[i]) || 0);
    }
    this.reach = Math.max(this.reach, reach);
    const stretch = projection.stretch(reach);
    if (stretch <= TOLERATED_STRETCH) return;
    request.warn(
      `the area is too wide for a flat map: it reaches ${Math.round(reach / 1000)} km from the origin of the ` +
        `projection, where distances come out ${Number((100 * stretch).toPrecision(2))}% too long` +
        (units === "geojson" ? `; if these are not degrees, give ${request.option("units", "metres")}` : ""),
    );
  }
}
