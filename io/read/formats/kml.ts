import type { Point } from "../../../base/model.js";
import { LIMITS, overLimit } from "../limits.js";
import { quoted, type Request } from "../request.js";
import { addRow, gridOf, type Outline, type Row, type Source } from "../source.js";
import { plainNumber } from "../table/numbers.js";
import { eachElement } from "./xml.js";

/** The pins, polygons and paths of a Google Earth file. */
export function readKml(xml: string, request: Request): Source {
  const rows: Row[] = [];
  const outlines: Outline[] = [];
  const paths: Outline[] = [];
  let rings: Outline = [];
  let label = "";
  let named = 0;
  let vertices = 0;
  const pointsIn = (text: string, line: number): Point[] =>
    Array.from(text.matchAll(/[^\s,]+(?:, ?[^\s,]+){0,2}/g), ([tuple]) => {
      const [lon, lat = NaN] = tuple.split(",").map((part) => plainNumber(part.trim()));
      if (Number.isNaN(lon + lat)) throw request.error(`${quoted(tuple)} is not longitude,latitude`, line);
      if (++vertices > LIMITS.rows) throw overLimit(request.file, "rows");
      return [lon, lat];
    });
  eachElement(request.file, xml, ({ name, text, line, parent }) => {
    if (name === "coordinates") {
      const points = pointsIn(text, line);
      if (parent?.name === "Point") addRow(request.file, rows, [...(points[0] ?? ["", ""]), ""], line);
      else if (parent?.parent?.name === "outerBoundaryIs") rings.unshift(points);
      else if (parent?.parent?.name === "innerBoundaryIs") rings.push(points);
      else paths.push([points]);
    } else if (name === "Polygon" && rings.length > 0) {
      outlines.push(rings);
      rings = [];
    } else if (name === "name" && parent?.name === "Placemark") {
      label = text.trim();
    } else if (name === "Placemark") {
      for (; named < rows.length; named++) rows[named].cells[2] = label;
      label = "";
    }
  });
  const grid = gridOf(rows, ["lon", "lat", "name"], true);
  return { format: "KML", grid, outlines: outlines.length > 0 ? outlines : paths, units: "degrees" };
}
