import type { Point } from "../../../base/model.js";
import { LIMITS, overLimit } from "../limits.js";
import { quoted, type Request } from "../request.js";
import type { Outline, Source } from "../source.js";
import { plainNumber } from "../table/numbers.js";
import { cellOf, ObjectRows } from "./json-rows.js";
import { isObject, type JsonObject } from "./json-text.js";

const typeOf = (value: unknown): string =>
  isObject(value) && typeof value.type === "string" ? value.type.trim().toLowerCase() : "";

export function isGeoJson(value: unknown): boolean {
  const first: unknown = Array.isArray(value) ? value[0] : value;
  if (!isObject(first)) return false;
  const geometry = /^(multi)?(point|linestring|polygon)$/.test(typeOf(first)) && "coordinates" in first;
  return geometry || /^(feature|featurecollection|geometrycollection)$/.test(typeOf(first));
}

const inside = (value: unknown, key: string): unknown => (isObject(value) ? value[key] : undefined);

/** Points become rows, with their properties as columns. Polygons, or lines if there are none, become outlines. */
class Shapes {
  readonly table: ObjectRows;
  readonly polygons: Outline[] = [];
  readonly lines: Outline[] = [];
  private feature = 0;

  constructor(private readonly request: Request) {
    this.table = new ObjectRows(request.file, ["first coordinate", "second coordinate"]);
  }

  add(value: unknown): void {
    const type = typeOf(value);
    if (Array.isArray(value) || type === "featurecollection") {
      for (const feature of this.list(inside(value, "features") ?? value, "features")) this.add(feature);
      return;
    }
    this.feature++;
    if (type !== "feature") return this.addGeometry(value, {});
    const { geometry, properties, id } = value as JsonObject;
    const own = isObject(properties) ? properties : {};
    const named = id === undefined || Object.keys(own).some((key) => key.toLowerCase() === "id");
    this.addGeometry(geometry, named ? own : { ...own, id });
  }

  private addGeometry(geometry: unknown, properties: JsonObject): void {
    const { request, feature } = this;
    if (!isObject(geometry)) {
      if (request.kind === "polygon") request.tally("with no geometry left out", feature);
      else this.table.add(properties, feature);
      return;
    }
    const type = typeOf(geometry);
    if (type === "geometrycollection") {
      return this.list(geometry.geometries, "geometries").forEach((part) => this.addGeometry(part, properties));
    }
    const multi = type.startsWith("multi");
    const coordinates = this.list(geometry.coordinates, "coordinates");
    // The spellings that GPX converters give to the times along a line.
    const times = properties.coordTimes ?? properties.times ?? inside(properties.coordinateProperties, "times");
    (multi ? coordinates : [coordinates]).forEach((part, i) => {
      const items = this.list(part, "coordinates");
      if (type.endsWith("point")) return this.table.add(properties, feature, items);
      if (type.endsWith("linestring") && request.kind === "targets" && Array.isArray(times)) {
        const stamps = multi ? this.list(times[i], "times") : times;
        const id = properties.id ?? properties.name ?? feature;
        return items.forEach((item, j) =>
          this.table.add({ id, t: stamps[j] }, feature, this.list(item, "coordinates")),
        );
      }
      if (type.endsWith("linestring")) this.lines.push([this.ring(items)]);
      else if (!type.endsWith("polygon")) throw request.error(`${quoted(type)} is no GeoJSON geometry`, feature);
      else if (items.length > 0) this.polygons.push(items.map((ring) => this.ring(ring)));
      if (request.kind !== "polygon") request.tally("with a line or polygon left out", feature);
    });
  }

  private ring(positions: unknown): Point[] {
    return this.list(positions, "coordinates").map((position) => {
      const [x = NaN, y = NaN] = this.list(position, "coordinates").map((value) =>
        typeof value === "number" ? value : plainNumber(String(cellOf(value))),
      );
      if (Number.isNaN(x + y)) throw this.request.error(`${quoted(cellOf(position))} is no position`, this.feature);
      if (Math.hypot(x, y) > LIMITS.coordinate) throw overLimit(this.request.place(this.feature), "coordinate");
      return [x, y];
    });
  }

  private list(value: unknown, key: string): unknown[] {
    if (Array.isArray(value)) return value;
    throw this.request.error(`"${key}" needs a list where it has ${quoted(cellOf(value))}`, this.feature || undefined);
  }
}

export function readGeoJson(value: unknown, request: Request): Source {
  request.rowWord = "feature";
  const shapes = new Shapes(request);
  shapes.add(value);
  const crs = inside(inside(value, "crs"), "properties");
  const name = inside(crs, "name") ?? inside(crs, "code");
  return {
    format: "GeoJSON",
    grid: shapes.table.grid(),
    outlines: shapes.polygons.length > 0 ? shapes.polygons : shapes.lines,
    units: "geojson",
    crs: name === undefined ? undefined : String(cellOf(name)).slice(0, 100),
  };
}
